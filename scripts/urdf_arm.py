"""A six-axis arm as its maker's URDF gives it: kinematics and collision meshes.

Poses are 4 × 4 matrices in millimetres. Joints are in degrees, a row for each state.
"""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import trimesh
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

Array = NDArray[np.float64]

MM_PER_M = 1000.0


def pose(numbers: Any) -> Array:
    """The matrix of `[x, y, z, rx, ry, rz]`, with R = Rz·Ry·Rx in degrees."""
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_euler("xyz", numbers[3:], degrees=True).as_matrix()
    matrix[:3, 3] = numbers[:3]
    return matrix


def moved(poses: Array, points: Array) -> Array:
    """Many points under one pose, or one point under many."""
    result: Array = (poses[..., :3, :3] @ points[..., None])[..., 0] + poses[..., :3, 3]
    return result


@dataclass(frozen=True)
class Arm:
    """Everything is in the base frame, with every joint at zero."""

    # Each joint's axis, and a point on it.
    axes: Array
    points: Array
    least_deg: Array
    most_deg: Array
    # The base's mesh, then that of the link which each joint turns.
    meshes: list[Any]
    flange: Array
    # Whether the pendant measures J3 from the horizontal, as FANUC's does.
    j3_coupled: bool = False

    def own_angles(self, pendant: Array) -> Array:
        """Each joint's angle against the link before it."""
        own = np.array(pendant, dtype=float)
        own[..., 2] += self.j3_coupled * own[..., 1]
        return own

    def pendant_angles(self, own: Array) -> Array:
        """The inverse of `own_angles`."""
        pendant = own.copy()
        pendant[..., 2] -= self.j3_coupled * own[..., 1]
        return pendant

    def motions(self, own: Array, base: Array) -> Array:
        """Where each link has gone, by link and then by state. `base` is one pose, or one each."""
        motions = np.empty((7, len(own), 4, 4))
        motions[0] = base
        turn = np.tile(np.eye(4), (len(own), 1, 1))

        for joint, (axis, point) in enumerate(zip(self.axes, self.points, strict=True)):
            across = np.cross(np.eye(3), axis)
            angle = np.radians(own[:, joint, None, None])
            rotation = np.eye(3) + np.sin(angle) * across + (1 - np.cos(angle)) * (across @ across)
            turn[:, :3, :3] = rotation
            turn[:, :3, 3] = point - rotation @ point
            motions[joint + 1] = motions[joint] @ turn
        return motions

    def has_spherical_wrist(self) -> bool:
        """Whether J4 and J6 turn about one line while J5 is at zero."""
        return bool(np.linalg.norm(np.cross(self.points[5] - self.points[3], self.axes[3])) < 1)

    def random_states(self, random: np.random.Generator, count: int) -> Array:
        """Own angles within the limits."""
        return random.uniform(self.least_deg, self.most_deg, (count, 6))

    def seen_from(self, frame: Array) -> "Arm":
        """The same arm, with `frame` as its base frame."""
        into = np.linalg.inv(frame).astype(np.float64)
        return replace(
            self,
            axes=self.axes @ into[:3, :3].T,
            points=moved(into, self.points),
            meshes=[mesh.copy().apply_transform(into) for mesh in self.meshes],
            flange=into @ self.flange,
        )


def read_arm(urdf: Path) -> Arm:
    """In the frame of `base_link`. The flange is `tool0`, or else the last joint's link."""
    robot = ElementTree.parse(urdf).getroot()
    joints = robot.findall("joint")
    children = {named(joint, "child") for joint in joints}
    links = {link.attrib["name"]: link for link in robot.findall("link")}
    (root,) = links.keys() - children

    frames = {root: np.eye(4)}
    moved_by = {root: 0}
    turning = []
    # A breadth-first walk: the list grows as it is read.
    parents = [root]
    for parent in parents:
        for joint in (joint for joint in joints if named(joint, "parent") == parent):
            child = named(joint, "child")
            frames[child] = frames[parent] @ origin(joint)
            moved_by[child] = moved_by[parent]
            parents.append(child)
            if joint.get("type") != "fixed":
                moved_by[child] += 1
                turning.append(joint)
    if len(turning) != 6:
        raise ValueError(f"{urdf} has {len(turning)} moving joints, not six")

    pieces: list[list[Any]] = [[] for _ in range(7)]
    for name, link in links.items():
        for collision in link.findall("collision"):
            mesh = collision_mesh(collision, urdf.parent)
            pieces[moved_by[name]].append(mesh.apply_transform(frames[name] @ origin(collision)))

    joint_frames = np.array([frames[named(joint, "child")] for joint in turning])
    axes = np.array([numbers(joint, "axis", "xyz", "1 0 0") for joint in turning])
    arm = Arm(
        axes=(joint_frames[:, :3, :3] @ axes[..., None])[..., 0],
        points=joint_frames[:, :3, 3],
        least_deg=np.degrees([numbers(joint, "limit", "lower", "-3.14")[0] for joint in turning]),
        most_deg=np.degrees([numbers(joint, "limit", "upper", "3.14")[0] for joint in turning]),
        meshes=[trimesh.util.concatenate(meshes) for meshes in pieces],
        flange=frames.get("tool0", joint_frames[5]),
    )
    return arm.seen_from(frames.get("base_link", np.eye(4)))


def collision_mesh(collision: ElementTree.Element, folder: Path) -> Any:
    """In millimetres."""
    shape = collision.find("geometry/mesh")
    if shape is None:
        raise ValueError(f"the URDF in {folder} has collision geometry that is no mesh")
    mesh = trimesh.load_mesh(folder / shape.attrib["filename"])
    return mesh.apply_scale(numbers(collision, "geometry/mesh", "scale", "1 1 1") * MM_PER_M)


def named(joint: ElementTree.Element, end: str) -> str:
    """A joint's `parent` or `child`."""
    return joint.findall(end)[0].attrib["link"]


def numbers(element: ElementTree.Element, tag: str, key: str, default: str) -> Array:
    """An attribute of a child element, either of which may be left out."""
    child = element.find(tag)
    text = default if child is None else child.get(key, default)
    return np.array(text.split(), dtype=float)


def origin(element: ElementTree.Element) -> Array:
    """The pose of a joint or a shape in its link."""
    xyz = numbers(element, "origin", "xyz", "0 0 0") * MM_PER_M
    return pose([*xyz, *np.degrees(numbers(element, "origin", "rpy", "0 0 0"))])
