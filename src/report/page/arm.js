// The arm and the torch: the robot's own link frames, with the capsules that were checked.

import * as THREE from "three";

/** The base, then the link that each joint turns. */
const LINK_COLOURS = [0x4a5565, 0x3d7cc0, 0xf4f6f9, 0x3d7cc0, 0xf4f6f9, 0x4a5565, 0x4a5565];
const TIP_RADIUS_MM = 1.2;

export class Arm {
  /** @param {import("./data.js").Playback} playback */
  constructor({ arm, plateInBase }) {
    this.atZero = arm.links.map((link) => new THREE.Matrix4().fromArray(link));
    this.baseInPlate = new THREE.Matrix4().fromArray(plateInBase).invert();
    this.tcp = new THREE.Vector3(...arm.tcp);
    this.turn = new THREE.Matrix4();

    this.links = LINK_COLOURS.map(() => new THREE.Group());
    for (let link = 1; link <= 6; link++) {
      this.links[link].matrixAutoUpdate = false;
      this.links[link - 1].add(this.links[link]);
    }
    for (const [link, rod] of arm.capsules) {
      // Equal capsules that share a joint would flicker through each other.
      const radius = rod.radius * (link % 2 === 0 ? 1 : 0.98);
      const mesh = rodMesh({ ...rod, radius }, LINK_COLOURS[link]);
      if (link === 0) cutAtMountingFace(mesh.geometry);
      this.links[link].add(mesh);
    }
    const tip = rodMesh({ ...arm.tip, radius: TIP_RADIUS_MM }, 0x1c2430);
    this.glow = new THREE.Mesh(
      new THREE.SphereGeometry(6, 16, 8),
      new THREE.MeshBasicMaterial({ color: 0xffb01f, transparent: true, opacity: 0.85 }),
    );
    this.glow.name = "tcp";
    this.glow.position.copy(this.tcp);
    this.links[6].add(tip, this.glow, ...arm.torch.map((rod) => rodMesh(rod, 0xc9803a)));
  }

  /**
   * @param {number[]} angles
   * @param {boolean} isWelding
   */
  stand(angles, isWelding) {
    angles.forEach((angle, joint) => {
      this.links[joint + 1].matrix.copy(this.linkMatrix(joint, angle));
    });
    this.links[0].updateMatrixWorld(true);
    this.glow.visible = isWelding;
  }

  /**
   * The TCP in drawing coordinates.
   * @param {number[]} angles
   */
  tcpAt(angles) {
    const tcp = this.tcp.clone();
    for (let joint = 5; joint >= 0; joint--) {
      tcp.applyMatrix4(this.linkMatrix(joint, angles[joint]));
    }
    return tcp.applyMatrix4(this.baseInPlate);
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

/**
 * @param {import("./data.js").Rod} rod
 * @param {number} color
 */
function rodMesh({ ends, radius }, color) {
  const [from, to] = ends.map((end) => new THREE.Vector3(...end));
  const along = to.clone().sub(from);
  const geometry = new THREE.CapsuleGeometry(radius, along.length(), 6, 24);
  const upright = new THREE.Vector3(0, 1, 0);
  if (along.length() > 0) {
    geometry.applyQuaternion(new THREE.Quaternion().setFromUnitVectors(upright, along.normalize()));
  }
  geometry.translate(...from.lerp(to, 0.5).toArray());
  return new THREE.Mesh(geometry, new THREE.MeshLambertMaterial({ color }));
}

/** @param {THREE.BufferGeometry} geometry */
function cutAtMountingFace(geometry) {
  const corners = geometry.getAttribute("position");
  for (let i = 0; i < corners.count; i++) corners.setZ(i, Math.max(corners.getZ(i), 0));
}
