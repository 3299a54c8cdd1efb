"""Imports makers' URDFs, and measures the results and the built-in robots against them.

    python scripts/check_import.py FOLDER [--refit]

FOLDER holds a folder for each arm, with `robot.urdf` and its meshes. One that is named like a
built-in robot is compared with that too, and `--refit` first replaces that robot's hulls.
If FOLDER has a `poses.json`, its poses are checked as well as random ones:
`{"robots": {ARM: {"poses": [{"urdf_rad": [...], "xyz_mm": [...]}]}}}`.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import nnls
from urdf_arm import Arm, Array, pose, read_arm

ROOT = Path(__file__).resolve().parent.parent
MODELS = ROOT / "src/robot/models"
MOST_ERROR_MM = 0.02
MOST_PROUD_MM = 25.0
RANDOM_POSES = 20
FIRST_HULL = "[[hulls]]"


class Refused(Exception):
    """weldpath exited with an error."""


def run(binary: Path, *arguments: str) -> str:
    """What weldpath prints."""
    result = subprocess.run(
        [binary, "--quiet", *arguments], check=False, capture_output=True, text=True
    )
    if result.returncode != 0:
        raise Refused(result.stderr.splitlines()[0])
    return result.stdout


def flange(binary: Path, robot: Path, pendant_deg: Array) -> Array:
    """The pose that `weldpath fk` gives."""
    joints = ",".join(map(str, pendant_deg))
    answer = json.loads(run(binary, "fk", "--json", f"--robot={robot}", f"--joints={joints}"))
    matrix = np.eye(4)
    matrix[:3, :3] = answer["rotation"]
    matrix[:3, 3] = answer["xyz"]
    return matrix


def kinematic_error_mm(binary: Path, robot: Path, arm: Arm, j3_coupled: bool) -> float:
    """The worst miss at random joints, of the flange and of a point 300 mm out of it."""
    own = arm.random_states(np.random.default_rng(0), RANDOM_POSES)
    expected = arm.motions(own, np.eye(4))[6] @ arm.flange
    pendant = own.copy()
    pendant[:, 2] -= j3_coupled * own[:, 1]
    found = np.array([flange(binary, robot, joints) for joints in pendant])

    # A `tool0` whose z is not J6's axis is turned by the import, so only its position counts.
    has_z_out = abs(arm.flange[:3, 2] @ arm.axes[5]) > 0.5
    probes = np.array([[0, 0, 0, 1], [100, 0, 300, 1]] if has_z_out else [[0, 0, 0, 1]])
    return float(np.linalg.norm((found - expected) @ probes.T, axis=1).max())


def listed_error_mm(binary: Path, robot: Path, poses: list[dict[str, Any]]) -> float:
    """The worst miss of the flange at the poses of `poses.json`."""
    misses = [
        flange(binary, robot, np.degrees(listed["urdf_rad"]))[:3, 3] - listed["xyz_mm"]
        for listed in poses
    ]
    return max((float(np.linalg.norm(miss)) for miss in misses), default=0.0)


def distances_to_hull(points: Array, corners: Array) -> Array:
    """By least squares, over weights of the corners that are positive and sum to one."""
    distances = []
    for point in points:
        offsets = (corners - point).T
        weights, _ = nnls(np.vstack([offsets, np.full(len(corners), 1e4)]), [0, 0, 0, 1e4])
        distances.append(np.linalg.norm(offsets @ weights) / weights.sum())
    return np.array(distances)


def shape_errors_mm(hulls: list[dict[str, Any]], arm: Arm) -> tuple[float, float]:
    """How far the meshes stand out of the hulls, and the hulls proud of the meshes' own hulls."""
    outside = -np.inf
    proud = 0.0
    for link, mesh in enumerate(arm.meshes):
        own = [(np.array(h["points"], float), h["radius"]) for h in hulls if h["link"] == link]
        # One convex piece that holds the corners holds the triangles. Several need not.
        points = mesh.vertices if len(own) == 1 else mesh.subdivide().subdivide().vertices
        gaps = [distances_to_hull(points, corners) - radius for corners, radius in own]
        outside = max(outside, np.min(gaps, axis=0).max())

        for corners, radius in own:
            proud = max(proud, distances_to_hull(corners, mesh.vertices).max() + radius)
    return float(outside), float(proud)


def measure(binary: Path, label: str, robot: Path, arm: Arm, listed_mm: float = 0.0) -> bool:
    """Prints one line, and says whether the robot file is within the bounds."""
    model = tomllib.loads(robot.read_text(encoding="utf-8"))
    j3_coupled = model.get("controller", {}).get("j3_coupled", False)
    if model["post"] == "ur":
        arm = arm.seen_from(pose([0, 0, 0, 0, 0, 180]))

    error = max(kinematic_error_mm(binary, robot, arm, j3_coupled), listed_mm)
    outside, proud = shape_errors_mm(model["hulls"], arm)
    corners = max(len(hull["points"]) for hull in model["hulls"])
    print(f"{label:<36}{error:>9.4f}{outside:>11.2f}{proud:>9.1f}{corners:>9}")
    return error <= MOST_ERROR_MM and outside <= 0 and proud <= MOST_PROUD_MM


def refit(binary: Path, urdf: Path, built_in: Path) -> None:
    """Replaces a built-in robot's hulls, which end its file."""
    text = built_in.read_text(encoding="utf-8")
    imported = run(binary, "import", str(urdf), "-o", "-", "--post", tomllib.loads(text)["post"])
    head = text.split(FIRST_HULL)[0]
    built_in.write_text(head + imported[imported.index(FIRST_HULL) :], encoding="utf-8")


def main() -> int:
    """Exits 1 if an arm is out of bounds, or if none could be imported."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--refit", action="store_true")
    parser.add_argument("--binary", type=Path, default=ROOT / "target/release/weldpath")
    args = parser.parse_args()
    listing = args.folder / "poses.json"
    listed = json.loads(listing.read_text())["robots"] if listing.exists() else {}

    print(f"{'in mm':<36}{'flange':>9}{'outside':>11}{'proud':>9}{'corners':>9}")
    passed = []
    for urdf in sorted(args.folder.glob("*/robot.urdf")):
        name = urdf.parent.name
        with tempfile.TemporaryDirectory() as scratch:
            robot = Path(scratch) / "robot.toml"
            try:
                run(args.binary, "import", str(urdf), "-o", str(robot))
            except Refused as refusal:
                print(f"{name}: refused: {refusal}")
                continue
            arm = read_arm(urdf)
            listed_mm = listed_error_mm(args.binary, robot, listed.get(name, {}).get("poses", []))
            passed.append(measure(args.binary, name, robot, arm, listed_mm))

        built_in = MODELS / f"{name}.toml"
        if built_in.exists():
            if args.refit:
                refit(args.binary, urdf, built_in)
            passed.append(measure(args.binary, f"{name}, built in", built_in, arm))
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
