// The arm and all that it carries: the robot's own link frames, with the shapes that were checked.

import * as THREE from "three";
import { Carrier } from "./carrier.js";
import { grownHull } from "./hull.js";

/** The base, then the link that each joint turns. */
const LINK_COLOURS = [0x4a5565, 0x3d7cc0, 0xf4f6f9, 0x3d7cc0, 0xf4f6f9, 0x4a5565, 0x4a5565];
/** @type {Record<string, number>} */
const TOOL_COLOURS = { torch: 0xc9803a, tip: 0x1c2430 };
const ADD_ON_COLOUR = 0x5f9e7a;
/** For the eye only: the tip is checked as a line. */
const TIP_RADIUS_MM = 1.2;

export class Arm {
  /** @param {import("./data.js").Playback} playback */
  constructor({ arm, carrier, plateInBase }) {
    this.carrier = new Carrier(carrier);
    this.atZero = arm.links.map((link) => new THREE.Matrix4().fromArray(link));
    this.baseInPlate = new THREE.Matrix4().fromArray(plateInBase).invert();
    this.tcp = new THREE.Vector3(...arm.tcp);
    this.turn = new THREE.Matrix4();

    this.links = LINK_COLOURS.map(() => new THREE.Group());
    for (let link = 1; link <= 6; link++) {
      this.links[link].matrixAutoUpdate = false;
      this.links[link - 1].add(this.links[link]);
    }
    this.carrier.base.add(this.links[0]);
    for (const body of arm.bodies) this.links[body.link].add(bodyMesh(body));

    this.glow = new THREE.Mesh(
      new THREE.SphereGeometry(6, 16, 8),
      new THREE.MeshBasicMaterial({ color: 0xffb01f, transparent: true, opacity: 0.85 }),
    );
    this.glow.name = "tcp";
    this.glow.position.copy(this.tcp);
    this.links[6].add(this.glow);
  }

  /**
   * @param {number[]} positions Of every axis.
   * @param {boolean} isWelding
   */
  stand(positions, isWelding) {
    positions.slice(0, 6).forEach((angle, joint) => {
      this.links[joint + 1].matrix.copy(this.linkMatrix(joint, angle));
    });
    this.carrier.stand(positions.slice(6));
    this.glow.visible = isWelding;
  }

  /**
   * The TCP in drawing coordinates.
   * @param {number[]} positions Of every axis.
   */
  tcpAt(positions) {
    const tcp = this.tcp.clone();
    for (let joint = 5; joint >= 0; joint--) {
      tcp.applyMatrix4(this.linkMatrix(joint, positions[joint]));
    }
    return this.carrier.carry(tcp, positions.slice(6)).applyMatrix4(this.baseInPlate);
  }

  /**
   * Good until the next call.
   * @param {number} joint
   * @param {number} angle
   */
  linkMatrix(joint, angle) {
    return this.turn.makeRotationZ((angle * Math.PI) / 180).premultiply(this.atZero[joint]);
  }
}

/** @param {import("./data.js").Body} body */
function bodyMesh({ kind, link, corners, radius }) {
  const geometry = grownHull(corners, kind === "tip" ? TIP_RADIUS_MM : radius);
  if (kind === "link" && link === 0) cutAtMountingFace(geometry);

  const color = kind === "link" ? LINK_COLOURS[link] : (TOOL_COLOURS[kind] ?? ADD_ON_COLOUR);
  const material = new THREE.MeshLambertMaterial({ color });
  // Equal shapes that share a joint would flicker through each other.
  Object.assign(material, { polygonOffset: link % 2 === 1, polygonOffsetFactor: 1 });
  return Object.assign(new THREE.Mesh(geometry, material), { name: `${kind} ${link}` });
}

/** @param {THREE.BufferGeometry} geometry */
function cutAtMountingFace(geometry) {
  const corners = geometry.getAttribute("position");
  for (let i = 0; i < corners.count; i++) corners.setZ(i, Math.max(corners.getZ(i), 0));
}
