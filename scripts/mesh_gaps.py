"""Gaps between an arm's real meshes, its torch and its cell, measured with python-fcl.

Everything is a triangle mesh, for which fcl's distance is exact. An overlap reads as 0.
"""

from copy import copy
from dataclasses import dataclass
from enum import Enum
from itertools import combinations
from typing import Any

import fcl
import numpy as np
import trimesh
from plan_states import CELL_ROW, States
from urdf_arm import Arm, Array, moved

# Two links that are never further apart than this are close by their build.
CLOSE_MM = 100.0
# The moves on which the tip must reach the plate.
WELDING = ["weld", "seam", "retract"]


class Body:
    """A mesh that moves with `link`, a row of `States.motions`, or else is fixed to the plate."""

    def __init__(self, name: str, mesh: Any, link: int | None = None) -> None:
        self.name = name
        self.link = link
        self.corners: Array = np.array(mesh.vertices)
        # Enough points on its surface to say roughly where it is.
        self.skin: Array = trimesh.sample.sample_surface(mesh, 150, seed=0)[0]
        self.centre: Array = mesh.bounds.mean(axis=0)
        self.radius = float(np.linalg.norm(self.corners - self.centre, axis=1).max())

        model = fcl.BVHModel()
        model.beginModel(len(mesh.vertices), len(mesh.faces))
        model.addSubModel(mesh.vertices, mesh.faces)
        model.endModel()
        self.shape = fcl.CollisionObject(model)

    def placed(self, motions: Array, step: int) -> Any:
        """For fcl."""
        if self.link is not None:
            motion = motions[self.link, step]
            self.shape.setTransform(fcl.Transform(motion[:3, :3], motion[:3, 3]))
        return self.shape


class Kind(Enum):
    """What a gap lies between."""

    ARM_TO_FIXTURE = "Arm to fixture"
    TORCH_TO_FIXTURE = "Torch to fixture"
    PLATE = "Plate"
    FLOOR = "Floor"
    SELF = "Arm to itself"
    # The arm to a track or a carriage, and a carriage to the plate or a fixture.
    RAIL = "Track or carriage"
    # Between welds. A plan's `min_clearance_mm` does not speak of this one.
    TIP = "Tip to plate or floor"
    # These alone need not keep the clearance, but only not touch.
    CLOSE_LINKS = "Close links"


@dataclass(frozen=True)
class Gap:
    """The least gap that was found between two bodies."""

    mm: float
    kind: Kind
    between: str
    move: int


def gap_mm(body: Body, other: Body, motions: Array, step: int) -> float:
    """At one step."""
    return max(float(fcl.distance(body.placed(motions, step), other.placed(motions, step))), 0.0)


def travel_mm(body: Body, other: Body, motions: Array) -> Array:
    """Up to each step, the most that any point of `body` can have moved, as `other` sees it."""
    assert body.link is not None
    rotations = motions[body.link, :, :3, :3]
    centres = moved(motions[body.link], body.centre)
    if other.link is not None:
        back = motions[other.link, :, :3, :3].transpose(0, 2, 1)
        rotations = back @ rotations
        centres = (back @ (centres - motions[other.link, :, :3, 3])[..., None])[..., 0]

    # The difference of two rotations stretches a vector by at most its Frobenius norm over √2.
    turns = np.sqrt((np.diff(rotations, axis=0) ** 2).sum(axis=(1, 2)) / 2)
    steps = np.linalg.norm(np.diff(centres, axis=0), axis=1) + turns * body.radius
    return np.concatenate([[0.0], np.cumsum(steps)])


def least_gap(
    body: Body, other: Body, states: States, travel: Array, wanted_mm: float
) -> tuple[float, int]:
    """The least gap found, and its move. Only steps that could be under `wanted_mm` are tried."""
    least, move = np.inf, 0
    step = 0
    while step < len(travel) and least > 0:
        gap = gap_mm(body, other, states.motions, step)
        if gap < least:
            least, move = gap, int(states.moves[step])
        spare = gap - min(wanted_mm, least)
        step = int(np.searchsorted(travel, travel[step] + spare + 1e-6, side="right"))
    return least, move


def torch_mesh(capsule: dict[str, Any]) -> Any:
    """In the flange's frame, within 0.5 % of the radius. No real torch reaches into the flange."""
    ball = trimesh.creation.icosphere(subdivisions=3, radius=capsule["radius"]).vertices
    corners = np.vstack([ball + capsule["from"], ball + capsule["to"]])
    return trimesh.convex.convex_hull(np.maximum(corners, [-np.inf, -np.inf, 0]))


def prism(corners: Any, bottom: float, top: float) -> Any:
    """Upright, over a convex polygon."""
    return trimesh.convex.convex_hull([[x, y, z] for x, y in corners for z in (bottom, top)])


def fixture_body(fixture: dict[str, Any]) -> Body:
    """Of a cell's `[[fixture]]`."""
    return Body(fixture["name"], prism(fixture["polygon"], fixture["bottom"], fixture["height"]))


def floor_body(height_mm: float, plate_in_cell: Array) -> Body:
    """A slab that is wider than any cell here."""
    slab = trimesh.creation.box(bounds=[[-1e4, -1e4, height_mm - 5e3], [1e4, 1e4, height_mm]])
    return Body("the floor", slab.apply_transform(np.linalg.inv(plate_in_cell)))


class Robot:
    """An arm with a torch, and the pairs of their bodies that can meet."""

    def __init__(self, arm: Arm, tool: dict[str, Any]) -> None:
        self.arm = arm
        self.links = [Body(f"link {link}", mesh, link) for link, mesh in enumerate(arm.meshes)]

        pieces = [torch_mesh(capsule) for capsule in tool["capsules"]]
        self.torch = [Body("the torch", piece.apply_transform(arm.flange), 6) for piece in pieces]
        nozzle_to_tcp = [tool["capsules"][-1]["to"], tool["tcp"][:3]]
        wire = trimesh.creation.cylinder(radius=1e-3, segment=nozzle_to_tcp, sections=3)
        self.tip = Body("the tip", wire.apply_transform(arm.flange), 6)

        self.bodies = [*self.links, *self.torch, self.tip]
        self.pairs = self.self_pairs()
        self.rail_bodies: list[Body] = []

    def on_rails(self, rails: list[dict[str, Any]]) -> "Robot":
        """The same robot, with the boxes of a cell's tracks and carriages."""
        carried = copy(self)
        carried.rail_bodies = []
        for index, rail in enumerate(rails):
            for part, row in [("track", CELL_ROW + index), ("carriage", CELL_ROW + index + 1)]:
                for box in rail.get(part, {}).get("boxes", []):
                    mesh = trimesh.creation.box(bounds=np.sort([box["from"], box["to"]], axis=0))
                    carried.rail_bodies.append(Body(f"{part} {index + 1}", mesh, row))
        return carried

    def self_pairs(self) -> list[tuple[Body, Body, Kind]]:
        """All but neighbours, and those that touch in each of 60 random states."""
        motions = self.arm.motions(self.arm.random_states(np.random.default_rng(0), 60), np.eye(4))
        pairs = []
        for inner, outer in combinations(self.bodies, 2):
            if (outer.link or 0) - (inner.link or 0) < 2:
                continue
            # Makers' meshes fill the fork of such a wrist, and overlap there within J5's limits.
            if (inner, outer) == (self.links[4], self.links[6]) and self.arm.has_spherical_wrist():
                continue

            widest = 0.0
            for step in range(motions.shape[1]):
                widest = max(widest, gap_mm(outer, inner, motions, step))
                if widest > CLOSE_MM:
                    break
            if widest > 0:
                pairs.append((outer, inner, Kind.SELF if widest > CLOSE_MM else Kind.CLOSE_LINKS))
        return pairs

    def gaps(
        self, states: States, fixtures: list[Body], plate: Body, floor: Body, clearance_mm: float
    ) -> dict[Kind, Gap]:
        """The least of each kind."""
        pairs = list(self.pairs)
        for body in self.bodies:
            to_fixture = Kind.ARM_TO_FIXTURE if body in self.links else Kind.TORCH_TO_FIXTURE
            pairs += [(body, fixture, to_fixture) for fixture in fixtures]
            pairs.append((body, plate, Kind.TIP if body is self.tip else Kind.PLATE))
            if body.link != 0:
                pairs.append((body, floor, Kind.TIP if body is self.tip else Kind.FLOOR))

        for part in self.rail_bodies:
            # The base and the first link stand on a carriage.
            pairs += [(body, part, Kind.RAIL) for body in self.bodies[2:]]
            if part.link != CELL_ROW:
                pairs += [(part, other, Kind.RAIL) for other in [*fixtures, plate]]

        in_the_air = states.where(~np.isin(states.roles, WELDING))
        least: dict[Kind, Gap] = {}
        travels: dict[tuple[Body, int | None, bool], Array] = {}
        for body, other, kind in pairs:
            steps = in_the_air if kind is Kind.TIP else states
            view = (body, other.link, steps is states)
            if view not in travels:
                travels[view] = travel_mm(body, other, steps.motions)

            mm, move = least_gap(body, other, steps, travels[view], required_mm(kind, clearance_mm))
            if kind not in least or mm < least[kind].mm:
                least[kind] = Gap(mm, kind, f"{body.name} and {other.name}", move)
        return least


def required_mm(kind: Kind, clearance_mm: float) -> float:
    """The gap that a plan must keep."""
    return 1e-6 if kind is Kind.CLOSE_LINKS else clearance_mm
