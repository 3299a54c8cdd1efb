"""Plans pillow plates of production size: on a track, under a gantry, and moved on.

Gives the travel for each ring against a small plate's, the saving against evenly spaced stops of
the rail, and each plate's time and memory.
"""

import argparse
import json
import math
import tempfile
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import ezdxf
from measure import Measured, weldpath

Point = tuple[float, float]

PITCH_X, PITCH_Y = 72, 42
# From the plate's edge to the first ring, and to the seam.
BORDER, SEAM_BORDER = 70, 30
RAIL_SPEED, RAIL_ACCELERATION = 1000, 2000
# On the track, the plate's near edge is this far from the robot's first axis.
TRACK_TO_PLATE = 480
PART_COUNTS = [2, 3, 4, 6, 8]

COMMON = """
tool.tcp = [0, 0, 250, 0, 0, 0]
tool.capsules = [{ from = [0, 0, 0], to = [0, 0, 225], radius = 10 }]
motion = { approach = 10, clearance = 5, speed = 100 }
drawing.fixture_height = 30
"""


def rail(direction: list[int], travel: list[int]) -> str:
    """A `[[rail]]` table."""
    return (
        f"[[rail]]\ndirection = {direction}\ntravel = {travel}\n"
        f"speed = {RAIL_SPEED}\nacceleration = {RAIL_ACCELERATION}\n"
    )


def before_ar2010(x: float, y: float) -> str:
    """The cell of an AR2010 on the floor, with the plate's corner there."""
    return f"robot = 'yaskawa-ar2010'\nplate.frame = [{x}, {y}, 100, 0, 0, 0]\n"


TRACK = before_ar2010(TRACK_TO_PLATE, 0) + rail([0, 1, 0], [-700, 3700])
GANTRY = (
    "mount = [0, 0, 2500, 180, 0, 0]\nhome = [0, 0, 0, 0, -90, 0]\n"
    "plate.frame = [0, 0, 700, 0, 0, 0]\n" + rail([0, 1, 0], [0, 6000]) + rail([1, 0, 0], [0, 2000])
)
ADVANCE = "plate = { advance = 'y', frame = [520, -400, 100, 0, 0, 0] }\n"


@dataclass(frozen=True)
class Plate:
    """A pillow plate, with clamps along both long edges."""

    width: int
    length: int

    def rings(self) -> list[Point]:
        """A staggered lattice."""
        return [
            (x, y)
            for shift in (0, 1)
            for y in range(BORDER + shift * PITCH_Y // 2, self.length - BORDER + 1, PITCH_Y)
            for x in range(BORDER + shift * PITCH_X // 2, self.width - BORDER + 1, PITCH_X)
        ]

    def write(self, path: Path, rings: list[Point], has_seam: bool) -> None:
        """The drawing."""
        drawing = ezdxf.new(units=4)  # type: ignore[attr-defined]
        space = drawing.modelspace()
        outline = rectangle(0, 0, self.width, self.length)
        space.add_lwpolyline(outline, close=True, dxfattribs={"layer": "OUTLINE"})

        for ring in rings:
            space.add_circle(ring, 4, dxfattribs={"layer": "WELD_RING"})
        if has_seam:
            space.add_lwpolyline(self.seam(), "xyb", close=True, dxfattribs={"layer": "WELD_SEAM"})

        for y in range(200, self.length - 200, 400):
            for x in (-40, self.width - 5):
                clamp = rectangle(x, y, x + 45, y + 40)
                space.add_lwpolyline(clamp, close=True, dxfattribs={"layer": "CLAMPS"})
        drawing.saveas(path)

    def seam(self) -> list[tuple[float, float, float]]:
        """Round the edge, with corners of 25 mm radius: x, y and bulge."""
        corners = rectangle(
            SEAM_BORDER, SEAM_BORDER, self.width - SEAM_BORDER, self.length - SEAM_BORDER
        )
        headings = [(0, -1), (1, 0), (0, 1), (-1, 0), (0, -1)]
        vertices = []
        for (x, y), (arriving, leaving) in zip(corners, pairwise(headings), strict=True):
            vertices.append((x - 25 * arriving[0], y - 25 * arriving[1], math.tan(math.pi / 8)))
            vertices.append((x + 25 * leaving[0], y + 25 * leaving[1], 0.0))
        return vertices


ON_TRACK = Plate(1500, 3000)
SMALL = Plate(700, 700)
PRODUCTION = {
    "rail": (ON_TRACK, TRACK),
    "gantry": (Plate(2000, 6000), GANTRY),
    "advance": (Plate(900, 2400), ADVANCE),
}


def rectangle(left: float, bottom: float, right: float, top: float) -> list[Point]:
    """Anticlockwise."""
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def plan(
    plate: Plate, cell: str, rings: list[Point], *more_flags: str, has_seam: bool = False
) -> tuple[Measured, Any]:
    """One run on two threads, and its `plan.json`."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        plate.write(folder / "plate.dxf", rings, has_seam)
        (folder / "cell.toml").write_text(COMMON + cell)

        flags = ["--cell", folder / "cell.toml", "-o", folder / "out", "--threads", 2]
        run = weldpath("plan", folder / "plate.dxf", *flags, *more_flags)
        return run, json.loads((folder / "out" / "plate" / "plan.json").read_text())


def travel_s(planned: dict[str, Any]) -> float:
    """On PTP moves from the first ring to the last, so without those from and to home."""
    moves = planned["moves"][planned["welds"][0]["move"] : planned["welds"][-1]["move"]]
    ptp = [(start, end) for start, end in pairwise(moves) if end["kind"] == "ptp"]
    return float(sum(end["arrive_s"] - start["leave_s"] for start, end in ptp))


def rail_move_s(way_mm: float) -> float:
    """From rest to rest."""
    if way_mm < RAIL_SPEED**2 / RAIL_ACCELERATION:
        return 2 * math.sqrt(way_mm / RAIL_ACCELERATION)
    return way_mm / RAIL_SPEED + RAIL_SPEED / RAIL_ACCELERATION


def evenly_spaced(count: int) -> tuple[float, int]:
    """The travel with so many equal parts, each planned with the base abreast of its middle.

    Also the number of rings welded, as some are too near or too far from such a stop.
    """
    part_mm = ON_TRACK.length / count
    total_s = (count - 1) * rail_move_s(part_mm)
    welded = 0
    for part in range(count):
        rings = [(x, y) for x, y in ON_TRACK.rings() if y // part_mm == part]
        cell = before_ar2010(TRACK_TO_PLATE, -(part + 0.5) * part_mm)
        _, planned = plan(ON_TRACK, cell, rings, "--skip-unweldable")
        total_s += travel_s(planned)
        welded += len(planned["welds"])
    return total_s, welded


def travel() -> None:
    """Of the rings alone. The small plate's middle is as far from the arm as the large one's."""
    count = len(ON_TRACK.rings())
    _, on_track = plan(ON_TRACK, TRACK, ON_TRACK.rings())
    each_ms = 1000 * travel_s(on_track) / (count - 1)

    centred = before_ar2010(TRACK_TO_PLATE + (ON_TRACK.width - SMALL.width) / 2, -SMALL.length / 2)
    _, small = plan(SMALL, centred, SMALL.rings())
    small_each_ms = 1000 * travel_s(small) / (len(SMALL.rings()) - 1)
    print(
        f"Travel for each ring: {each_ms:.1f} ms on the track, {small_each_ms:.1f} ms on a small "
        f"plate, which is {each_ms / small_each_ms:.3f} times.\n"
    )

    print("| Stops | Rings left out | Travel for each ring | The plan saves |\n|---|---|---|---|")
    print(f"| As planned | 0 | {each_ms:.1f} ms | |")
    for parts in PART_COUNTS:
        even_s, welded = evenly_spaced(parts)
        even_ms = 1000 * even_s / (welded - 1)
        print(
            f"| {parts}, evenly spaced | {count - welded} | {even_ms:.1f} ms "
            f"| {100 * (1 - each_ms / even_ms):.1f} % |",
            flush=True,
        )
    print()


def production(names: list[str]) -> None:
    """The whole of `weldpath plan`, once for each plate."""
    print("| Plate | Welds | Time | Memory | Travel | Cycle |\n|---|---|---|---|---|---|")
    for name in names:
        plate, cell = PRODUCTION[name]
        run, planned = plan(plate, cell, plate.rings(), has_seam=True)
        print(
            f"| `{name}` | {len(planned['welds']):,} | {run.seconds:.1f} s | {run.peak_mb:.0f} MB "
            f"| {planned['travel_time_s']:.0f} s | {planned['cycle_time_s']:.0f} s |",
            flush=True,
        )


def main() -> None:
    """The binary is `$WELDPATH`, or else the release build."""
    parts = ["travel", *PRODUCTION]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    chosen = parser.parse_args().parts

    if "travel" in chosen:
        travel()
    if names := [name for name in PRODUCTION if name in chosen]:
        production(names)


if __name__ == "__main__":
    main()
