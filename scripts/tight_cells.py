"""Seeded cells that leave the real arm little room.

A cell starts as a plate at a random place, which is planned with nothing in the way. Columns and
beams are then put against that plan's path, or the home is folded up.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from mesh_gaps import Robot, floor_body, gap_mm
from plan_states import States
from urdf_arm import Arm, Array, moved, pose

Cell = dict[str, Any]

TORCHES: list[dict[str, Any]] = [
    {
        "tcp": [0, 0, 300, 0, 0, 0],
        "capsules": [{"from": [0, 0, 0], "to": [0, 0, 270], "radius": 15}],
    },
    {
        "tcp": [100, 0, 340, 0, 45, 0],
        "capsules": [
            {"from": [0, 0, 0], "to": [0, 0, 240], "radius": 20},
            {"from": [0, 0, 240], "to": [80, 0, 320], "radius": 9},
        ],
    },
]
LINKS_AT = {"elbow": [2, 3], "wrist": [4, 5, 6], "base": [0, 1]}
OUTLINE = [(-220, -300), (220, -300), (220, 300), (-220, 300)]
PLATE_DEPTH_MM = 40
TRIES = 200


def write_drawing(path: Path, random: np.random.Generator) -> None:
    """Two spots, a ring, and a seam of a long line and a half circle."""
    drawing = ezdxf.new(units=4)  # type: ignore[attr-defined]
    space = drawing.modelspace()
    space.add_lwpolyline(OUTLINE, close=True, dxfattribs={"layer": "OUTLINE"})

    places = random.uniform([-170, -250], [170, 250], (3, 2)).round().tolist()
    for place in places[:2]:
        space.add_point(place, dxfattribs={"layer": "WELD_SPOT"})
    space.add_circle(places[2], 40, dxfattribs={"layer": "WELD_RING"})

    x = round(random.uniform(-200, -20))
    seam = [(x, -280, 0), (x, 180, -1), (x + 200, 180, 0)]
    space.add_lwpolyline(seam, format="xyb", dxfattribs={"layer": "WELD_SEAM"})
    drawing.saveas(path)


def as_toml(value: Any) -> str:
    """A value, with its tables inline."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {as_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return json.dumps(value)


def write_cell(path: Path, cell: Cell) -> None:
    """As a cell file."""
    path.write_text("".join(f"{key} = {as_toml(value)}\n" for key, value in cell.items()))


def reach_mm(arm: Arm, random: np.random.Generator) -> float:
    """About how far the flange can be from the first axis."""
    flanges = moved(arm.motions(arm.random_states(random, 200), np.eye(4))[6], arm.flange[:3, 3])
    return float(np.linalg.norm(flanges[:, :2], axis=1).max())


def open_cell(robot: Robot, tool: dict[str, Any], random: np.random.Generator) -> Cell:
    """A level plate anywhere round the arm, from just over the floor to a table's height."""
    away_mm = reach_mm(robot.arm, random) * random.uniform(0.45, 0.68)
    heading = random.uniform(-2.1, 2.1)
    place = [away_mm * np.cos(heading), away_mm * np.sin(heading), random.uniform(50, 550)]
    frame = np.round([*place, 0, 0, random.uniform(-180, 180)]).tolist()
    return {
        "floor": 0,
        "tool": tool,
        "plate": {"frame": frame, "depth": PLATE_DEPTH_MM},
        # With this approach the tip, too, owes the plate the whole clearance between welds.
        "motion": {"clearance": int(random.choice([2, 5, 10])), "approach": 25},
    }


@dataclass(frozen=True)
class Box:
    """An upright column or a level beam."""

    name: str
    centre: Array
    # Its own axes by rows, the last upright, and half its size along each.
    axes: Array
    half_size: Array

    def distance_mm(self, points: Array) -> float:
        """To the nearest of `points`."""
        beyond = (np.abs((points - self.centre) @ self.axes.T) - self.half_size).clip(0)
        return float(np.sqrt((beyond**2).sum(axis=1).min()))

    def fixture(self) -> dict[str, Any]:
        """As the cell file has it."""
        signs = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]])
        corners = self.centre + (signs * self.half_size) @ self.axes
        return {
            "name": self.name,
            "polygon": corners[:, :2].round(2).tolist(),
            "bottom": round(float(self.centre[2] - self.half_size[2]), 2),
            "height": round(float(self.centre[2] + self.half_size[2]), 2),
        }


def box_beside(points: Array, gap: float, floor_mm: float, random: np.random.Generator) -> Box:
    """With one face `gap` beyond the outermost of `points`, in a random direction."""
    name = str(random.choice(["column", "column", "side beam", "overhead beam"]))
    axes = pose([0, 0, 0, 0, 0, random.uniform(0, 360)])[:3, :3]
    half_size = np.full(3, random.uniform(30, 100))

    outward = axes[2] if name == "overhead beam" else axes[0]
    centre = points[(points @ outward).argmax()] + outward * (gap + half_size[0])
    if name == "column":
        half_size[2] = (centre[2] + random.uniform(30, 900) - floor_mm) / 2
        centre[2] = floor_mm + half_size[2]
    else:
        half_size[1] = random.uniform(250, 750)
    return Box(name, centre, axes, half_size)


def fixtures_near(
    links: list[int], robot: Robot, cell: Cell, states: States, random: np.random.Generator
) -> list[dict[str, Any]]:
    """One just beside `links` as they weld and, if it fits, one that they would hit on the way."""
    clearance_mm = cell["motion"]["clearance"]
    floor_mm = cell["floor"] - cell["plate"]["frame"][2]
    every_body = [*robot.bodies, *robot.rail_bodies]
    bodies = [body for body in every_body if body.link in links]

    # No route can go round home or a weld, so the fixtures must leave room at those.
    is_fixed = np.isin(states.roles, ["weld", "seam"])
    fixed = states.motions[:, [0, *np.flatnonzero(is_fixed)]]
    taken = np.vstack(
        [moved(fixed[body.link, :, None], body.skin).reshape(-1, 3) for body in every_body]
    )
    travel = states.motions[:, ~is_fixed]
    boxes = []

    # A few leave less than the clearance, and must be refused or welded in another posture.
    gap = max(clearance_mm + random.uniform(-4, 40), 0.5)
    for _ in range(TRIES):
        body = bodies[random.integers(len(bodies))]
        swept = moved(fixed[body.link, 1:, None], body.corners).reshape(-1, 3)
        box = box_beside(swept, gap, floor_mm, random)
        if box.distance_mm(taken) > gap - 1e-6:
            boxes.append(box)
            break

    for _ in range(TRIES):
        body = bodies[random.integers(len(bodies))]
        passing = moved(travel[body.link, random.integers(travel.shape[1])], body.corners)
        box = box_beside(passing, random.uniform(-60, 0), floor_mm, random)
        if box.distance_mm(taken) > clearance_mm + 50:
            boxes.append(box)
            break
    return [box.fixture() for box in boxes]


def folded_home(robot: Robot, cell: Cell, home: Array, random: np.random.Generator) -> list[float]:
    """A home in which the real arm is within 50 mm of itself or of the floor, or just into it."""
    arm = robot.arm
    floor = floor_body(cell["floor"], pose([0] * 6))
    if random.random() < 0.3:
        pairs = [(body, floor) for body in robot.bodies[2:]]
    else:
        pairs = [(outer, inner) for outer, inner, _ in robot.pairs if inner in robot.links[:3]]
        pairs = [(outer, inner) for outer, inner in pairs if outer not in robot.links[:4]]
    wanted_mm = max(cell["motion"]["clearance"] + random.uniform(-8, 40), 0.1)

    # Fold from the usual home towards a random state, until the gap has shrunk to that.
    start = arm.own_angles(home)
    for end in arm.random_states(random, TRIES):
        end[[0, 3, 5]] = start[[0, 3, 5]] + random.uniform(-40, 40, 3)
        end = start + (end - start).clip(-200, 200)
        own = np.linspace(start, end, 400)
        motions = arm.motions(own, np.eye(4))
        if all(gap_mm(body, other, motions, -1) > wanted_mm for body, other in pairs):
            continue

        clear, near = 0, len(own) - 1
        while near - clear > 1:
            middle = (clear + near) // 2
            if all(gap_mm(body, other, motions, middle) > wanted_mm for body, other in pairs):
                clear = middle
            else:
                near = middle
        home = arm.pendant_angles(own[near])
        break
    return [round(float(angle), 2) for angle in home]
