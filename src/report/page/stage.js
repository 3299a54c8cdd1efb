// The 3D view, in the cell's frame. It is drawn only when something has changed, with no
// shadows, so that a browser with no graphics card keeps up.

import * as THREE from "three";

const FIELD_OF_VIEW_DEG = 30;
export const HALF_VIEW_RAD = (FIELD_OF_VIEW_DEG / 2) * (Math.PI / 180);
/** A view with rough edges is drawn again, twice as fine, once it has stood still this long. */
const AT_REST_MS = 300;
const FLOOR_SQUARE_MM = 250;
/** A robot that is this near to the plate's middle, seen from above, has it on no side. */
const OVERHEAD_MM = 300;
/** How much the close view shows round the TCP. */
const TORCH_VIEW_MM = 170;
/**
 * In radians: round from straight beyond the plate, and up from level.
 * @type {Record<string, {turn: number, rise: number}>}
 */
const VIEWS = {
  cell: { turn: 0.85, rise: 0.45 },
  /** From one end and low down, or a gantry's beams would hide the arm. */
  hungCell: { turn: 0.4, rise: 0.2 },
  plate: { turn: 0.3, rise: 0.75 },
  torch: { turn: 0.3, rise: 0.55 },
};

/**
 * A canvas to draw on, if the browser has WebGL. three.js would log an error if it had not.
 * @returns {THREE.WebGLRenderer | undefined}
 */
export function openRenderer() {
  const canvas = document.createElement("canvas");
  const context =
    canvas.getContext("webgl2", { alpha: false, failIfMajorPerformanceCaveat: true }) ??
    // With no graphics card, smooth edges would halve the frame rate.
    canvas.getContext("webgl2", { alpha: false, antialias: false });
  return context ? new THREE.WebGLRenderer({ canvas, context }) : undefined;
}

export class Stage {
  /**
   * @param {HTMLElement} holder
   * @param {THREE.WebGLRenderer} renderer
   * @param {import("./arm.js").Arm} arm
   * @param {import("./workpiece.js").Workpiece} workpiece
   * @param {number[][]} extremes Positions of every axis, between which the cell is in view.
   * @param {() => void} onChange
   */
  constructor(holder, renderer, arm, workpiece, extremes, onChange) {
    this.renderer = renderer;
    this.arm = arm;
    this.workpiece = workpiece;
    this.view = "cell";
    this.isAntialiased = renderer.getContext().getContextAttributes()?.antialias;
    this.scene = new THREE.Scene().add(arm.carrier.mount);
    this.scene.background = new THREE.Color(0xe9edf2);
    this.cellBox = new THREE.Box3();
    /** From the robot to the plate, on the whole. */
    this.towardsPlate = new THREE.Vector3();
    for (const positions of extremes) {
      arm.stand(positions, false);
      this.cellBox.expandByObject(arm.carrier.carriages[0], true).union(this.plateBox());
      const base = arm.links[0].getWorldPosition(new THREE.Vector3());
      const plate = this.plateBox().getCenter(new THREE.Vector3());
      this.towardsPlate.addScaledVector(plate.sub(base), 1 / extremes.length);
    }
    const [along] = arm.carrier.directions;
    if (arm.carrier.isHung && along) {
      this.towardsPlate.copy(along).transformDirection(arm.carrier.mount.matrix).setLength(-1e4);
    }

    this.camera = new THREE.PerspectiveCamera(FIELD_OF_VIEW_DEG, 1, 30, 60_000);
    this.camera.up.set(0, 0, 1);
    const sky = new THREE.HemisphereLight(0xffffff, 0x66707e, 1.9);
    sky.position.set(0, 0, 1);
    this.sun = new THREE.DirectionalLight(0xffffff, 1.3);
    this.scene.add(sky, this.sun, floor(this.cellBox, arm.carrier.floorHeight));

    holder.prepend(renderer.domElement);
    this.controls = new THREE.OrbitControls(this.camera, renderer.domElement);
    this.controls.addEventListener("change", onChange);
    Object.assign(this.controls, { minDistance: 80, maxDistance: 30_000, zoomToCursor: true });
    renderer.domElement.addEventListener("webglcontextrestored", onChange);
    this.size = new THREE.Vector2(1, 1);
    this.resize(holder);
    new ResizeObserver(() => {
      this.resize(holder);
      onChange();
    }).observe(holder);
    this.look("cell");
  }

  /** @param {HTMLElement} holder */
  resize({ clientWidth, clientHeight }) {
    if (clientWidth === 0 || clientHeight === 0) return;
    this.size.set(clientWidth, clientHeight);
    this.camera.aspect = clientWidth / clientHeight;
    this.camera.updateProjectionMatrix();
  }

  /**
   * Looks from beyond the plate and to one side, where the arm hides least.
   * @param {string} view `cell`, `plate` or `torch`, which follows the TCP.
   */
  look(view) {
    this.view = view;
    const { turn, rise } = VIEWS[view === "cell" && this.arm.carrier.isHung ? "hungCell" : view];
    const box = view === "cell" ? this.cellBox : this.plateBox();
    this.workpiece.ghostFixtures(view === "torch");
    const { x, y } = this.towardsPlate;
    const heading = (Math.hypot(x, y) < OVERHEAD_MM ? 0 : Math.atan2(y, x)) - turn;
    const away = new THREE.Vector3(Math.cos(heading), Math.sin(heading), Math.tan(rise));
    const sphere = box.getBoundingSphere(new THREE.Sphere());
    if (view === "torch") sphere.set(this.tcp(), TORCH_VIEW_MM);
    const halfAngle = HALF_VIEW_RAD * Math.min(this.camera.aspect, 1);
    const distance = (0.9 * sphere.radius) / Math.sin(halfAngle);
    this.controls.target.copy(sphere.center);
    this.camera.position.copy(sphere.center).addScaledVector(away.normalize(), distance);
    this.sun.position.set(Math.cos(heading - 0.7), Math.sin(heading - 0.7), 1.2);
    this.controls.update();
  }

  /** @param {number} place On the path. */
  draw(place) {
    if (this.view === "torch") {
      const step = this.tcp().sub(this.controls.target);
      this.controls.target.add(step);
      this.camera.position.add(step);
    }
    this.workpiece.reveal(place);
    clearTimeout(this.sharpening);
    if (this.isAntialiased) return this.render(Math.min(devicePixelRatio, 2));
    this.render(1);
    this.sharpening = setTimeout(() => this.render(2), AT_REST_MS);
  }

  /** @param {number} pixelRatio */
  render(pixelRatio) {
    const { renderer, size } = this;
    const isResized = !renderer.getSize(new THREE.Vector2()).equals(size);
    if (isResized || renderer.getPixelRatio() !== pixelRatio) {
      renderer.setDrawingBufferSize(size.x, size.y, pixelRatio);
    }
    renderer.render(this.scene, this.camera);
  }

  /** Where the plate is now. */
  plateBox() {
    return new THREE.Box3().setFromObject(this.workpiece.plate);
  }

  tcp() {
    return this.arm.glow.getWorldPosition(new THREE.Vector3());
  }
}

/**
 * @param {THREE.Box3} cell
 * @param {number | null} height
 */
function floor(cell, height) {
  const size = cell.getSize(new THREE.Vector3());
  const squares = 2 * (Math.ceil(Math.max(size.x, size.y) / 2 / FLOOR_SQUARE_MM) + 2);
  const grid = new THREE.GridHelper(squares * FLOOR_SQUARE_MM, squares, 0xd0d7e0, 0xd0d7e0);
  grid.rotation.x = Math.PI / 2;
  cell.getCenter(grid.position).divideScalar(FLOOR_SQUARE_MM).round();
  grid.position.multiplyScalar(FLOOR_SQUARE_MM).setZ((height ?? Math.min(cell.min.z, 0)) - 1);
  return grid;
}
