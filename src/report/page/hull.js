// Meshes a convex hull that is grown by a radius: a capsule, or a link with rounded edges.

import * as THREE from "three";

/** How far the mesh may lie inside the true shape. */
const HULL_TOLERANCE_MM = 0.8;
/** Corners in one plane or on one line have no hull unless they are grown a little. */
const LEAST_RADIUS_MM = 0.1;
/** Light is smoothed across edges that turn less than this, and breaks at the others. */
const CREASE_RAD = 0.6;

/**
 * The hull of a ball at each corner.
 * @param {import("./data.js").Triple[]} corners
 * @param {number} radius
 */
export function grownHull(corners, radius) {
  const ball = ballPoints(Math.max(radius, LEAST_RADIUS_MM));
  const centres = corners.map((corner) => new THREE.Vector3(...corner));
  const points = centres.flatMap((centre) => ball.map((point) => point.clone().add(centre)));
  const { faces } = new THREE.ConvexHull().setFromPoints(points);

  /** @type {Map<THREE.Vector3, THREE.Face[]>} */
  const facesAt = new Map();
  for (const face of faces) {
    for (const point of pointsOf(face)) facesAt.set(point, [...(facesAt.get(point) ?? []), face]);
  }

  const positions = [];
  const normals = [];
  for (const face of faces) {
    for (const point of pointsOf(face)) {
      positions.push(...point);
      normals.push(...smoothNormal(face, facesAt.get(point) ?? []));
    }
  }
  return new THREE.BufferGeometry()
    .setAttribute("position", new THREE.Float32BufferAttribute(positions, 3))
    .setAttribute("normal", new THREE.Float32BufferAttribute(normals, 3));
}

/**
 * Spread evenly on a golden spiral, so that the ball between them is within the tolerance.
 * @param {number} radius
 */
function ballPoints(radius) {
  // No direction is further than about √(7.4 / count) radians from one of the points.
  const count = Math.min(Math.max(Math.ceil((3.7 * radius) / HULL_TOLERANCE_MM), 48), 1500);
  return Array.from({ length: count }, (_, index) => {
    const polar = Math.acos(1 - (2 * index + 1) / count);
    const azimuth = index * Math.PI * (3 - Math.sqrt(5));
    return new THREE.Vector3().setFromSphericalCoords(radius, polar, azimuth);
  });
}

/** @param {THREE.Face} face */
function pointsOf(face) {
  return [0, 1, 2].map((index) => face.getEdge(index).head().point);
}

/**
 * The mean over the faces round a corner, by area, so that a large flat face stays flat.
 * @param {THREE.Face} face
 * @param {THREE.Face[]} around
 */
function smoothNormal(face, around) {
  const sum = new THREE.Vector3();
  for (const other of around) {
    const isSmooth = other.normal.angleTo(face.normal) < CREASE_RAD;
    if (isSmooth) sum.addScaledVector(other.normal, other.area);
  }
  return sum.normalize();
}
