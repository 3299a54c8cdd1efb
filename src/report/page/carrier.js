// What carries the arm and the plate: the mount, the rails, and the plate's advance.

import * as THREE from "three";
import { grownHull } from "./hull.js";

/** A track, then what each rail moves. */
const RAIL_COLOURS = [0x7b8796, 0xe0b341, 0x7b8796, 0xe0b341];
const TRAVEL_COLOUR = 0x3d4a5c;
const DASH_MM = 50;
const END_MARK_MM = 120;
/** The patch of wall or ceiling that a robot is fixed to. */
const PATCH_MM = 1000;

export class Carrier {
  /** @param {import("./data.js").CarrierShape} carrier */
  constructor({ baseInCell, floor, rails, shapes, advance }) {
    this.floorHeight = floor;
    this.isHung = baseInCell[10] < -0.99;
    this.isPlateMoved = advance !== null;
    /** For each axis after the sixth, the way that it takes the arm over the plate. */
    const directions = advance ? [advance] : rails.map(({ direction }) => direction);
    this.directions = directions.map((direction) => new THREE.Vector3(...direction));

    /** The base frame, which stands still in the cell. */
    this.mount = new THREE.Group();
    this.mount.applyMatrix4(new THREE.Matrix4().fromArray(baseInCell));
    /** What stands still, then what each rail moves. */
    this.carriages = shapes.map(carriage);
    this.carriages.forEach((group, index) => (this.carriages[index - 1] ?? this.mount).add(group));
    rails.forEach(({ travel }, rail) => {
      if (shapes[rail].length > 0) return;
      this.carriages[rail].add(travelLine(this.directions[rail], travel));
    });

    /** Holds the arm. */
    this.base = this.carriages[rails.length];
    /** Holds the plate. */
    this.table = new THREE.Group();
    this.mount.add(this.table);
    const isUpright = baseInCell[10] > 0.99;
    if (!isUpright && shapes.flat().length === 0) this.base.add(mountingPatch());
  }

  /** @param {number[]} positions Of the axes after the sixth. */
  stand(positions) {
    this.directions.forEach((direction, axis) => {
      const moved = this.isPlateMoved ? this.table : this.carriages[axis + 1];
      const way = this.isPlateMoved ? -positions[axis] : positions[axis];
      moved.position.copy(direction).multiplyScalar(way);
    });
    this.mount.updateMatrixWorld(true);
  }

  /**
   * Moves a point of the arm to where the plate sees it, in the base frame.
   * @param {THREE.Vector3} point
   * @param {number[]} positions Of the axes after the sixth.
   */
  carry(point, positions) {
    this.directions.forEach((direction, axis) => point.addScaledVector(direction, positions[axis]));
    return point;
  }
}

/**
 * @param {import("./data.js").CarrierShape["shapes"][number]} shapes
 * @param {number} carriedBy How many of the rails move them.
 */
function carriage(shapes, carriedBy) {
  const group = Object.assign(new THREE.Group(), { name: `carriage ${carriedBy}` });
  const material = new THREE.MeshLambertMaterial({ color: RAIL_COLOURS[carriedBy] });
  for (const { corners, radius } of shapes) {
    group.add(new THREE.Mesh(grownHull(corners, radius), material));
  }
  return group;
}

/**
 * The way of the base's origin, dashed, with a cross at each end.
 * @param {THREE.Vector3} direction
 * @param {import("./data.js").Pair} travel
 */
function travelLine(direction, [least, most]) {
  const at = (/** @type {number} */ mm) => direction.clone().multiplyScalar(mm);
  const ends = [];
  const dash = Math.max(DASH_MM, (most - least) / 400);
  for (let mm = least; mm < most; mm += 2 * dash) ends.push(at(mm), at(Math.min(mm + dash, most)));

  const other = new THREE.Vector3().setComponent(Math.abs(direction.z) < 0.9 ? 2 : 0, 1);
  const aside = other.cross(direction).setLength(END_MARK_MM / 2);
  for (const arm of [aside, aside.clone().cross(direction)]) {
    for (const mm of [least, most]) ends.push(at(mm).add(arm), at(mm).sub(arm));
  }

  const geometry = new THREE.BufferGeometry().setFromPoints(ends);
  const material = new THREE.LineBasicMaterial({ color: TRAVEL_COLOUR });
  return Object.assign(new THREE.LineSegments(geometry, material), { name: "travel" });
}

/** A grid like the floor's, in the plane of the mounting face. */
function mountingPatch() {
  return new THREE.GridHelper(PATCH_MM, 8, 0x8794a5, 0x8794a5).rotateX(Math.PI / 2);
}
