"""The states that an arm goes through on the moves of a `plan.json`, at close steps.

A PTP move is a straight line in joint space. On a straight or circular move the TCP is put on
the line or the arc, and the joints are found by Newton's method. Rails go evenly along with both.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation, Slerp
from urdf_arm import Arm, Array, moved, pose

# On a PTP move, a joint's turn counts as the way of a point this far from its axis.
LEVER_MM = 700.0
# How well the URDF's kinematics must agree with the plan's.
AGREEMENT_MM = 0.05
# The row of `States.motions` for the cell's frame. That for what rail n moves is n rows later.
CELL_ROW = 7


@dataclass(frozen=True)
class States:
    """Where the links are at each step, in drawing coordinates."""

    # As `Arm.motions` gives them, and then the rows from `CELL_ROW` on.
    motions: Array
    # The index of each step's move, and that move's role.
    moves: Any
    roles: Any

    def where(self, chosen: Any) -> "States":
        """Some of the steps, by a mask, a slice or their indices."""
        return States(self.motions[:, chosen], self.moves[chosen], self.roles[chosen])


def carrier_frames(cell: dict[str, Any], plan: dict[str, Any], move: dict[str, Any]) -> Array:
    """At a move's end: the cell's frame, and then as each rail moves it, in drawing coordinates."""
    placed = plan["stations"][move["station"]] if "station" in move else plan
    frames = [np.linalg.inv(pose(placed["frame"]))]
    for rail, position in zip(cell.get("rail", []), move.get("external", []), strict=True):
        direction = rail["direction"] / np.linalg.norm(rail["direction"])
        frames.append(frames[-1] @ pose([*direction * position, 0, 0, 0]))
    return np.array(frames)


def states_of(arm: Arm, plan: dict[str, Any], cell: dict[str, Any], step_mm: float = 0.5) -> States:
    """`cell` gives the mount and the rails."""
    moves = plan["moves"]
    ends = arm.own_angles(np.array([move["joints"] for move in moves]))
    frames = np.array([carrier_frames(cell, plan, move) for move in moves])
    mount = pose(cell.get("mount", [0] * 6))
    bases = frames[:, -1] @ mount

    torch = Torch(arm, arm.flange @ pose(plan["tool"]), step_mm)
    miss = np.abs(torch.poses(ends, bases)[:, :3, 3] - [move["tcp"] for move in moves]).max()
    if miss > AGREEMENT_MM:
        raise ValueError(f"the URDF puts the TCP {miss:.3f} mm from where the plan has it")

    paths = [ends[:1]]
    carried = [frames[:1]]
    for index, move in enumerate(moves[1:], start=1):
        start, end = ends[index - 1], ends[index]
        if move["kind"] == "ptp":
            slide_mm = np.linalg.norm(bases[index] - bases[index - 1])
            way_mm = max(np.radians(np.abs(end - start).max()) * LEVER_MM, slide_mm)
            paths.append(np.linspace(start, end, int(way_mm / step_mm) + 2))
        else:
            paths.append(torch.follow(start, end, bases[index - 1 : index + 1], move.get("via")))
        # Nothing turns these frames, so the matrices between two of them are poses too.
        carried.append(np.linspace(frames[index - 1], frames[index], len(paths[-1])))

    rows = np.concatenate(carried).swapaxes(0, 1)
    counts = [len(path) for path in paths]
    return States(
        motions=np.concatenate([arm.motions(np.concatenate(paths), rows[-1] @ mount), rows]),
        moves=np.repeat(np.arange(len(moves)), counts),
        roles=np.repeat([move["role"] for move in moves], counts),
    )


@dataclass(frozen=True)
class Torch:
    """An arm with its TCP. Its methods take the base's poses, in drawing coordinates."""

    arm: Arm
    tcp_at_zero: Array
    step_mm: float

    def poses(self, own: Array, bases: Array) -> Array:
        """The TCP's pose in each state."""
        poses: Array = self.arm.motions(own, bases)[6] @ self.tcp_at_zero
        return poses

    def follow(self, start: Array, end: Array, bases: Array, via: list[float] | None) -> Array:
        """The joints along a straight move, or along the arc through `via`."""
        ends = self.poses(np.array([start, end]), bases)
        first, last = ends[:, :3, 3]
        if via is None:
            places = np.linspace(first, last, int(np.linalg.norm(last - first) / self.step_mm) + 2)
        else:
            places = arc(first, np.array(via), last, self.step_mm)
        shares = np.linspace(0, 1, len(places))
        rotations = Slerp([0, 1], Rotation.from_matrix(ends[:, :3, :3]))(shares)

        bases = np.linspace(bases[0], bases[1], len(places))
        own = self.solve(places, rotations, bases, np.linspace(start, end, len(places)))
        if (
            np.abs(np.diff(own, axis=0)).max() > 10 * self.step_mm
            or np.abs(own[-1] - end).max() > 1e-3
        ):
            raise ValueError("the joints jump on a straight or circular move")
        return own

    def solve(self, places: Array, rotations: Any, bases: Array, own: Array) -> Array:
        """Newton's method for every step at once, starting from `own`."""
        for _ in range(40):
            motions = self.arm.motions(own, bases)
            tcp = motions[6] @ self.tcp_at_zero
            turn = (rotations * Rotation.from_matrix(tcp[:, :3, :3]).inv()).as_rotvec()
            error = np.hstack([places - tcp[:, :3, 3], turn])
            if np.abs(error).max() < 1e-6:
                return own

            jacobian = np.empty((len(own), 6, 6))
            for joint in range(6):
                axis = motions[joint, :, :3, :3] @ self.arm.axes[joint]
                lever = tcp[:, :3, 3] - moved(motions[joint], self.arm.points[joint])
                jacobian[:, :, joint] = np.hstack([np.cross(axis, lever), axis])
            step = np.degrees(np.linalg.solve(jacobian, error[..., None])[..., 0])
            own = own + step / np.maximum(np.abs(step).max(axis=1, keepdims=True) / 10, 1)
        raise ValueError("the arm cannot follow a straight or circular move")


def arc(first: Array, via: Array, last: Array, step_mm: float) -> Array:
    """Points along the circle through three."""
    normal = np.cross(via - first, last - via)
    normal /= np.linalg.norm(normal)
    # The centre is in their plane, and as far from each as from the first.
    chords = np.array([via - first, last - first])
    centre = first + np.linalg.solve([*chords, normal], [*(chords**2).sum(axis=1) / 2, 0])

    outward = first - centre
    onward = np.cross(normal, outward)
    sweep = np.arctan2((last - centre) @ onward, (last - centre) @ outward) % (2 * np.pi)
    angles = np.linspace(0, sweep, int(sweep * np.linalg.norm(outward) / step_mm) + 2)
    places: Array = centre + np.outer(np.cos(angles), outward) + np.outer(np.sin(angles), onward)
    return places
