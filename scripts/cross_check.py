"""Measures weldpath's plans against the makers' own meshes, and its kinematics against eaik.

ROBOTS holds a folder for each arm, with a `robot.urdf` whose mesh paths are relative. An arm whose
folder is named for a built-in robot is planned as that; any other is imported first.
With --rails, the cells have a track, a wall, a gantry or a plate that is moved on.
Exits 1 if a plan breaks its clearance or overstates it, or if the kinematics disagree.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import tomllib
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import rail_cells
import tight_cells
from eaik.IK_HP import HPRobot
from mesh_gaps import Body, Gap, Kind, Robot, fixture_body, floor_body, prism, required_mm
from plan_states import AGREEMENT_MM, CELL_ROW, states_of
from scipy.spatial.transform import Rotation
from tight_cells import LINKS_AT, OUTLINE, PLATE_DEPTH_MM, TORCHES, Cell
from urdf_arm import Arm, Array, pose, read_arm

ROOT = Path(__file__).resolve().parent.parent
WELDPATH = os.environ.get("WELDPATH", ROOT / "target" / "release" / "weldpath")
THEMES = [*LINKS_AT, "home"]
# Not every arm can weld from every mount, or has a home that suits it.
RAIL_TRIES = 4
# A plan is tight if the real arm comes within this of the clearance.
TIGHT_MM = 25.0
IK_POSES = 50
IK_AGREEMENT_DEG = 0.01


def weldpath(*arguments: object, may_exit: int = 0) -> str | None:
    """The output of a run, or `None` if it exits with `may_exit`."""
    words = [str(word) for word in (WELDPATH, *arguments)]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode not in (0, may_exit):
        raise RuntimeError(f"{words} exited with {done.returncode}:\n{done.stderr}")
    return None if done.returncode else done.stdout


def ask(*arguments: object) -> Any:
    """The JSON of a run that must succeed."""
    return json.loads(weldpath(*arguments, "--json") or "")


def plan(drawing: Path, cell: Cell, folder: Path, *more_flags: str) -> Any:
    """The `plan.json`, or `None` if the plate is refused."""
    tight_cells.write_cell(folder / "cell.toml", cell)
    flags = ["--cell", folder / "cell.toml", "-o", folder, "--threads", 1, "--order", "drawn"]
    flags += ["--post", "generic", *more_flags]
    if weldpath("plan", drawing, *flags, may_exit=1) is None:
        return None
    return json.loads((folder / drawing.stem / "plan.json").read_text())


def flange_by_weldpath(robot: str, pendant: Array) -> Array:
    """Its pose in the base frame."""
    found = ask("fk", "--robot", robot, "--joints=" + ",".join(map(str, pendant)))
    flange = np.eye(4)
    flange[:3, :3] = found["rotation"]
    flange[:3, 3] = found["xyz"]
    return flange


def with_pendant_conventions(drawn: Arm, robot: str) -> Arm:
    """Finds what a URDF leaves open: the base's heading, J3's coupling and the flange's axes."""
    # The limits are weldpath's, which are narrower where a maker's figures disagree.
    built_in = ROOT / "src" / "robot" / "models" / f"{robot}.toml"
    limits = tomllib.loads((built_in if built_in.exists() else Path(robot)).read_text())["joints"]
    drawn = replace(drawn, least_deg=np.array(limits["min"]), most_deg=np.array(limits["max"]))

    pendant = np.vstack([np.zeros(6), np.random.default_rng(0).uniform(-14, 0, (3, 6))])
    flanges = np.array([flange_by_weldpath(robot, joints) for joints in pendant])

    for heading, j3_coupled in product([0, 180], [False, True]):
        arm = replace(drawn.seen_from(pose([0, 0, 0, 0, 0, heading])), j3_coupled=j3_coupled)
        flange = arm.flange.copy()
        flange[:3, :3] = flanges[0, :3, :3]
        found = arm.motions(arm.own_angles(pendant), np.eye(4))[6] @ flange
        if np.abs(found - flanges).max() < AGREEMENT_MM:
            return replace(arm, flange=flange)
    raise ValueError(f"weldpath's {robot} does not move as its URDF does")


def worst_ik_difference_deg(arm: Arm, robot: str) -> float:
    """Over random poses, how far any solution of one solver is from the other's nearest."""
    # URDFs round their right angles, and eaik takes axes to be parallel only if they are exactly.
    axes = arm.axes.round(4)
    offsets = np.diff([np.zeros(3), *arm.points, arm.flange[:3, 3]], axis=0).round(2)
    solver = HPRobot(axes, offsets / 1000)

    worst = 0.0
    for own in arm.random_states(np.random.default_rng(1), IK_POSES):
        motion = arm.motions(own[None], np.eye(4))[6, 0]
        flange = motion @ arm.flange
        angles = Rotation.from_matrix(flange[:3, :3]).as_euler("xyz", degrees=True)
        wanted = ",".join(str(number) for number in (*flange[:3, 3], *angles))
        found = ask("ik", "--robot", robot, f"--pose={wanted}")["solutions"]
        ours = arm.own_angles(np.array([solution["joints"] for solution in found]))

        motion[:3, 3] = flange[:3, 3] / 1000
        solved = solver.IK(motion)
        theirs = np.degrees(solved.Q[~np.array(solved.is_LS)])
        is_within_limits = (arm.least_deg + (theirs - arm.least_deg) % 360 <= arm.most_deg).all(1)

        apart = np.abs((ours[:, None] - theirs[None] + 180) % 360 - 180).max(axis=2)
        worst = max(worst, apart.min(axis=1).max(), apart.min(axis=0)[is_within_limits].max())
    return worst


@dataclass
class Tally:
    """What came of some cells."""

    refused: int = 0
    # For each planned cell, how far each kind of gap stays above what is required.
    spare_mm: list[dict[Kind, float]] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def add(self, name: str, robot: Robot, cell: Cell, planned: Any, plate: Body) -> None:
        """Measures a plan, or counts a refusal."""
        if planned is None:
            self.refused += 1
            return

        clearance_mm = cell["motion"]["clearance"]
        gaps = robot.gaps(
            states_of(robot.arm, planned, cell),
            fixtures=[fixture_body(fixture) for fixture in cell.get("fixture", [])],
            plate=plate,
            floor=floor_body(cell["floor"], pose(planned["frame"])),
            clearance_mm=clearance_mm,
        )
        spare = {kind: gap.mm - required_mm(kind, clearance_mm) for kind, gap in gaps.items()}
        self.spare_mm.append(spare)

        for kind, gap in gaps.items():
            claimed_mm = clearance_mm if kind is Kind.TIP else planned["min_clearance_mm"]
            if gap.mm < required_mm(kind, max(claimed_mm, clearance_mm)):
                self.faults.append(fault(name, gap, claimed_mm))

    def extend(self, other: "Tally") -> None:
        """Counts `other` in."""
        self.refused += other.refused
        self.spare_mm += other.spare_mm
        self.faults += other.faults

    def row(self, name: str) -> str:
        """For the table."""
        kinds = (Kind.ARM_TO_FIXTURE, Kind.FLOOR, Kind.SELF, Kind.RAIL)
        tight = sum(
            min(spare.get(kind, np.inf) for kind in kinds) < TIGHT_MM for spare in self.spare_mm
        )
        broken = sum(min(spare.values()) < 0 for spare in self.spare_mm)
        columns = [name, len(self.spare_mm), self.refused, tight, broken]
        for kind in Kind:
            found = [spare[kind] for spare in self.spare_mm if kind in spare]
            columns.append(f"{min(found):.1f}" if found else "")
        return "| " + " | ".join(map(str, columns)) + " |"


def fault(name: str, gap: Gap, claimed_mm: float) -> str:
    """In words."""
    return (
        f"{name}: {gap.between} are {gap.mm:.2f} mm apart on move {gap.move}, "
        f"and the plan claims {claimed_mm:.2f} mm"
    )


def seeded_cells(name: str, arm: Arm, robot_id: str, count: int, folder: Path) -> Tally:
    """Takes the themes and the torches in turn. Each cell is left in a folder of its own."""
    robots = [Robot(arm, tool) for tool in TORCHES]
    plate = Body("the plate", prism(OUTLINE, -PLATE_DEPTH_MM, 0))
    tally = Tally()

    for seed in range(count):
        random = np.random.default_rng([zlib.crc32(name.encode()), seed])
        theme = THEMES[seed % len(THEMES)]
        torch = seed // len(THEMES) % len(TORCHES)
        robot = robots[torch]
        place = folder / f"{name}-{seed}-{theme}"
        place.mkdir(exist_ok=True)
        drawing = place / "plate.dxf"
        tight_cells.write_drawing(drawing, random)

        for _ in range(tight_cells.TRIES):
            cell = {"robot": robot_id, **tight_cells.open_cell(robot, TORCHES[torch], random)}
            if unhindered := plan(drawing, cell, place):
                break
        else:
            raise RuntimeError(f"{name} can weld the plate nowhere")

        if theme == "home":
            usual = np.array(unhindered["moves"][0]["joints"])
            cell["home"] = tight_cells.folded_home(robot, cell, usual, random)
        else:
            path = states_of(arm, unhindered, cell, step_mm=30)
            cell["fixture"] = tight_cells.fixtures_near(LINKS_AT[theme], robot, cell, path, random)
        tally.add(place.name, robot, cell, plan(drawing, cell, place), plate)
    return tally


def seeded_rail_cells(name: str, arm: Arm, robot_id: str, count: int, folder: Path) -> Tally:
    """Takes the layouts in turn, and puts fixtures against the arm or a carriage."""
    robots = [Robot(arm, tool) for tool in TORCHES]
    plate = Body("the plate", prism(rail_cells.OUTLINE, -PLATE_DEPTH_MM, 0))
    tally = Tally()

    for seed in range(count):
        random = np.random.default_rng([zlib.crc32(name.encode()), seed])
        layout = rail_cells.LAYOUTS[seed % len(rail_cells.LAYOUTS)]
        torch = int(random.integers(len(TORCHES)))
        place = folder / f"{name}-{seed}-{layout}"
        place.mkdir(exist_ok=True)
        drawing = place / "plate.dxf"
        rail_cells.write_drawing(drawing, random)

        for _ in range(RAIL_TRIES):
            cell = rail_cells.open_cell(layout, robots[torch], TORCHES[torch], random)
            cell["robot"] = robot_id
            if planned := plan(drawing, cell, place):
                break

        robot = robots[torch].on_rails(cell.get("rail", []))
        if planned:
            links = LINKS_AT[str(random.choice(["elbow", "wrist"]))]
            path = states_of(arm, planned, cell, step_mm=30)
            cell["fixture"] = tight_cells.fixtures_near(links, robot, cell, path, random)
            if layout == "track":
                # Only the one beside its way, as nothing gets a carriage past one in its way.
                near = tight_cells.fixtures_near([CELL_ROW + 1], robot, cell, path, random)
                cell["fixture"] += near[:1]
            planned = plan(drawing, cell, place, "--skip-unweldable")
        tally.add(place.name, robot, cell, planned, plate)
    return tally


def elbow_cell(arms: dict[str, Arm], folder: Path) -> Tally:
    """`fixtures/elbow.toml`, if its arm is among `arms`."""
    drawing = ROOT / "fixtures" / "elbow.csv"
    written = tomllib.loads(drawing.with_suffix(".toml").read_text())
    cell = {"floor": 0, "motion": {"clearance": 5}, **written}
    tally = Tally()
    if arm := arms.get(cell["robot"]):
        spots = np.loadtxt(drawing, delimiter=",", skiprows=1)
        plate = Body("the plate", prism(spots, -PLATE_DEPTH_MM, 0))
        tally.add("elbow", Robot(arm, cell["tool"]), cell, plan(drawing, cell, folder), plate)
    return tally


def known_robots(robots: Path, pattern: str, folder: Path) -> Iterator[tuple[Path, str]]:
    """Each URDF that weldpath has or can import, with what to give as `robot`."""
    built_in = {robot["id"] for robot in ask("list", "robots")["robots"]}
    for urdf in sorted(robots.glob(f"{pattern}/robot.urdf")):
        name = urdf.parent.name
        imported = folder.resolve() / f"{name}.toml"
        imported.unlink(missing_ok=True)
        if name in built_in:
            yield urdf, name
        elif weldpath("import", urdf, "-o", imported, may_exit=2) is not None:
            yield urdf, str(imported)
        else:
            print(f"{name} is left out: weldpath does not import it", file=sys.stderr)


def cross_check(robots: Path, pattern: str, count: int, on_rails: bool, folder: Path) -> bool:
    """Prints a row for each arm, and then every fault. Says whether there was none."""
    headings = ["Arm", "Planned", "Refused", "Tight", "Broken", *(kind.value for kind in Kind)]
    print("| " + " | ".join(headings) + " |\n" + "|---" * len(headings) + "|")

    arms = {}
    total = Tally()
    worst_deg = 0.0
    for urdf, robot_id in known_robots(robots, pattern, folder):
        name = urdf.parent.name
        arms[name] = with_pendant_conventions(read_arm(urdf), robot_id)
        worst_deg = max(worst_deg, worst_ik_difference_deg(arms[name], robot_id))
        cells = seeded_rail_cells if on_rails else seeded_cells
        tally = cells(name, arms[name], robot_id, count, folder)
        print(tally.row(f"`{name}`"), flush=True)
        total.extend(tally)
    if not arms:
        sys.exit(f"{robots} holds no arm to measure")
    if not total.spare_mm:
        sys.exit("every cell was refused, so nothing was measured")

    elbow = elbow_cell(arms, folder)
    print(total.row("All"), elbow.row("The elbow cell"), sep="\n")
    print("\nGaps are the least found, in millimetres beyond what is required.")
    print(f"The inverse kinematics are within {worst_deg:.0e}° of eaik's.")
    faults = total.faults + elbow.faults
    print(*faults, sep="\n")
    return not faults and worst_deg < IK_AGREEMENT_DEG


def main() -> int:
    """The binary is `$WELDPATH`, or else the release build."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("robots", type=Path, metavar="ROBOTS")
    parser.add_argument("--arms", default="*", help="a pattern for the folders to take")
    parser.add_argument("--cells", type=int, default=24, help="how many for each arm")
    parser.add_argument("--rails", action="store_true", help="long plates, on rails or moved on")
    parser.add_argument("--keep", type=Path, help="a folder to leave the cells and plans in")
    flags = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        folder = flags.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        return 0 if cross_check(flags.robots, flags.arms, flags.cells, flags.rails, folder) else 1


if __name__ == "__main__":
    sys.exit(main())
