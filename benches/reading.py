"""Reading a DXF against ezdxf, its growth with size, the refusal of huge ones, and a large mesh.

Usage: python benches/reading.py [--circles N] [--triangles N] [--rounds N]
"""

import argparse
import math
import re
import struct
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ezdxf.filemanagement import new
from measure import Measured, measure, weldpath

EZDXF = """
import sys, ezdxf
circles = ezdxf.readfile(sys.argv[1]).modelspace().query("CIRCLE")
print("Welds:", len([circle.ocs().to_wcs(circle.dxf.center) for circle in circles]), "spots")
"""
COLUMNS = 300
PITCH_MM = 5


def write_circles(path: Path, count: int) -> Path:
    """An R2018 drawing as ezdxf saves it, with the circles on a lattice."""
    drawing = new("R2018", units=4)
    for index in range(count):
        row, column = divmod(index, COLUMNS)
        centre = (column * PITCH_MM + 0.125, row * PITCH_MM + 0.375)
        drawing.modelspace().add_circle(centre, 1.5, {"layer": "WELD_SPOT"})
    drawing.saveas(path)
    return path


def write_billion(path: Path) -> Path:
    """Three arrays of a thousand copies, one within another, round a single circle."""
    drawing = new("R2018", units=4)
    layouts = [drawing.blocks.new(name) for name in "ABC"]
    layouts[0].add_circle((0, 0), 1)
    for inner, outer in zip("ABC", [*layouts[1:], drawing.modelspace()], strict=True):
        outer.add_blockref(inner, (0, 0)).grid(size=(25, 40), spacing=(PITCH_MM, PITCH_MM))
    drawing.saveas(path)
    return path


def write_arcs(path: Path) -> Path:
    """A million arcs on a seam layer, each stretched into part of an ellipse."""
    drawing = new("R2018", units=4)
    drawing.blocks.new("A").add_arc((0, 0), 50, 0, 300)
    array = drawing.modelspace().add_blockref("A", (0, 0), {"layer": "SEAM", "xscale": 2})
    array.grid(size=(990, 990), spacing=(PITCH_MM, PITCH_MM))
    drawing.saveas(path)
    return path


def write_mesh_cell(folder: Path, triangles: int) -> Path:
    """A cell whose one fixture is a wavy square of 400 mm, which the arm must reach over."""
    side = math.isqrt(triangles // 2)

    def corner(i: int, j: int) -> tuple[float, float, float]:
        wave = math.sin(20 * i / side) * math.cos(20 * j / side)
        return 100 + 400 * i / side, 200 + 400 * j / side, 20 + 5 * wave

    with (folder / "mesh.stl").open("wb") as stl:
        stl.write(bytes(80) + struct.pack("<I", 2 * side * side))
        for index in range(side * side):
            i, j = divmod(index, side)
            for third in (corner(i + 1, j), corner(i, j + 1)):
                facet = (*corner(i, j), *corner(i + 1, j + 1), *third)
                stl.write(struct.pack("<12x9f2x", *facet))

    cell = folder / "cell.toml"
    cell.write_text("[plate]\nframe = [550, -500, 200, 0, 0, 0]\n[[fixture]]\nmesh = 'mesh.stl'\n")
    return cell


def write_plates(folder: Path, count: int) -> Path:
    """A folder of lists, each of two spots."""
    folder.mkdir()
    for number in range(count):
        (folder / f"plate{number}.csv").write_text("x,y\n0,0\n50,50\n")
    return folder


def best(cases: dict[str, Callable[[], Measured]], rounds: int) -> dict[str, Measured]:
    """The quickest run of each case. The cases take turns, so that all meet the same load."""
    runs = [{name: run() for name, run in cases.items()} for _ in range(rounds)]
    return {name: min((each[name] for each in runs), key=lambda m: m.seconds) for name in cases}


def main() -> None:
    """Prints each run, and the ratios between them."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--circles", type=int, default=100_000)
    parser.add_argument("--triangles", type=int, default=2_000_000)
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    counts = {"tenth": args.circles // 10, "weldpath": args.circles, "ezdxf": args.circles}
    with tempfile.TemporaryDirectory() as folder:
        whole = write_circles(Path(folder, "whole.dxf"), counts["weldpath"])
        tenth = write_circles(Path(folder, "tenth.dxf"), counts["tenth"])
        billion = write_billion(Path(folder, "billion.dxf"))
        arcs = write_arcs(Path(folder, "arcs.dxf"))
        cell = write_mesh_cell(Path(folder), args.triangles)
        plan = partial(weldpath, "plan", "--cell", cell, "--force", "-o", Path(folder, "out"))
        print(f"{args.circles} circles, {whole.stat().st_size / 1e6:.1f} MB\n")
        cases: dict[str, Callable[[], Measured]] = {
            "ezdxf": partial(measure, sys.executable, "-c", EZDXF, whole),
            "weldpath": partial(weldpath, "inspect", whole),
            "weldpath --json": partial(weldpath, "inspect", whole, "--json"),
            "tenth": partial(weldpath, "inspect", tenth),
            "billion, refused": partial(weldpath, "inspect", billion, expect=2),
            "arcs, refused": partial(weldpath, "inspect", arcs, expect=2),
            "mesh, 1 plate": partial(plan, write_plates(Path(folder, "one"), 1)),
            "mesh, 10 plates": partial(plan, write_plates(Path(folder, "ten"), 10)),
        }
        runs = best(cases, args.rounds)
    for name, count in counts.items():
        if not re.search(f"^Welds: {count} spots$", runs[name].stdout, re.MULTILINE):
            sys.exit(f"{name} did not find {count} spots")

    print("| Run | Seconds | Peak MB |\n|---|---|---|")
    for name, done in runs.items():
        print(f"| {name} | {done.seconds:.3f} | {done.peak_mb:.0f} |")
    print()
    for slow, quick in [("ezdxf", "weldpath"), ("ezdxf", "weldpath --json"), ("weldpath", "tenth")]:
        print(f"time, {slow} / {quick}: {runs[slow].seconds / runs[quick].seconds:.1f}")


if __name__ == "__main__":
    main()
