"""Seeded cells for a plate that is longer than the arm's reach.

The arm is on a track, on a wall or under a gantry, or else the plate is moved on. Each cell is laid
out along y, and then turned by a random number of quarters. A rail counts either way.
"""

from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from mesh_gaps import Robot
from tight_cells import PLATE_DEPTH_MM, Cell, reach_mm
from urdf_arm import pose

LAYOUTS = ["track", "gantry", "advance", "wall"]
LENGTH_MM = 3000
OUTLINE = [(0, 0), (300, 0), (300, LENGTH_MM), (0, LENGTH_MM)]
TRAVEL = [-400, LENGTH_MM + 400]


def write_drawing(path: Path, random: np.random.Generator) -> None:
    """Four spots, a ring, and a seam of a half circle and a line to the other end."""
    drawing = ezdxf.new(units=4)  # type: ignore[attr-defined]
    space = drawing.modelspace()
    space.add_lwpolyline(OUTLINE, close=True, dxfattribs={"layer": "OUTLINE"})

    places = random.uniform([40, 200], [200, LENGTH_MM - 50], (5, 2)).round().tolist()
    for place in places[:4]:
        space.add_point(place, dxfattribs={"layer": "WELD_SPOT"})
    space.add_circle(places[4], 20, dxfattribs={"layer": "WELD_RING"})

    seam = [(70, 130, 1), (270, 130, 0), (270, LENGTH_MM - 30, 0)]
    space.add_lwpolyline(seam, format="xyb", dxfattribs={"layer": "WELD_SEAM"})
    drawing.saveas(path)


class Turned:
    """Writes the parts of a cell, turned about z."""

    def __init__(self, random: np.random.Generator) -> None:
        self.random = random
        self.heading_deg = 90 * int(random.integers(4))

    def point(self, point: list[float]) -> list[float]:
        """Or a direction."""
        turned: list[float] = (pose([0] * 5 + [self.heading_deg])[:3, :3] @ point).round().tolist()
        return turned

    def pose(self, place: list[float], rx: float = 0, ry: float = 0, rz: float = 0) -> list[float]:
        """As a cell file has it."""
        return [*self.point(place), rx, ry, rz + self.heading_deg]

    def rail(self, direction: list[int], travel: list[int], **boxes: Any) -> dict[str, Any]:
        """`boxes` are the `track` and the `carriage`, each by two corners."""
        sign = int(self.random.choice([-1, 1]))
        rail = {
            "direction": self.point([sign * part for part in direction]),
            "travel": sorted(sign * end for end in travel),
            "speed": 1000,
            "acceleration": 2000,
        }
        for part, (start, end) in boxes.items():
            rail[part] = {"boxes": [{"from": self.point(start), "to": self.point(end)}]}
        return rail


def open_cell(layout: str, robot: Robot, tool: dict[str, Any], random: np.random.Generator) -> Cell:
    """With no fixtures, and the plate about half the arm's reach away."""
    turned = Turned(random)
    reach = reach_mm(robot.arm, random)
    yaw_deg = round(random.uniform(-20, 20))
    plate = [reach * random.uniform(0.4, 0.55), 0, random.uniform(300, 500)]
    cell: Cell = {
        "floor": 0,
        "tool": tool,
        "motion": {"clearance": int(random.choice([2, 5, 10])), "approach": 25},
    }

    if layout == "track":
        track = [[-250, -800, 0], [250, LENGTH_MM + 800, 100]]
        carriage = [[-450, -450, 100], [450, 450, 200]]
        cell["mount"] = turned.pose([0, 0, 200], rz=yaw_deg)
        cell["rail"] = [turned.rail([0, 1, 0], TRAVEL, track=track, carriage=carriage)]
    elif layout == "gantry":
        top = round(plate[2] + reach * random.uniform(0.85, 1.0) + tool["tcp"][2])
        beam = [[-1500, -200, top + 100], [1500, 200, top + 300]]
        carriage = [[-350, -350, top], [350, 350, top + 100]]
        cell["mount"] = turned.pose([0, 0, top], rx=180, rz=yaw_deg)
        cell["rail"] = [
            turned.rail([0, 1, 0], TRAVEL, carriage=beam),
            turned.rail([1, 0, 0], [-300, 600], carriage=carriage),
        ]
    elif layout == "wall":
        height = round(plate[2] + reach * random.uniform(0.6, 0.8) + tool["tcp"][2])
        track = [[-300, -800, height - 250], [-100, LENGTH_MM + 800, height + 250]]
        cell["mount"] = turned.pose([0, 0, height], ry=90)
        cell["rail"] = [turned.rail([0, 1, 0], TRAVEL, track=track)]
    else:
        cell["mount"] = turned.pose([0, 0, 100], rz=yaw_deg)

    cell["plate"] = {"frame": turned.pose(plate), "depth": PLATE_DEPTH_MM}
    if layout == "advance":
        cell["plate"]["advance"] = "y"
    return cell
