// Makes the picture of the plate zoom, pan and answer clicks, and marks the torch on it.

import { find } from "./data.js";

const MOST_ZOOM = 60;
/** The room that one number needs. */
const NUMBER_PX = { width: 44, height: 24 };
const NEAR_PX = 20;

export class PlateMap {
  /**
   * @param {import("./data.js").Playback} playback
   * @param {(weld: number) => void} onPick
   */
  constructor(playback, onPick) {
    this.playback = playback;
    this.plate = find("#map-plate", SVGSVGElement);
    this.marks = find("#map-marks", SVGSVGElement);
    this.weldMark = find("#map-weld", SVGPathElement);
    this.torchMark = find("#map-torch", SVGPathElement);
    this.resetButton = find("#map-reset", HTMLButtonElement);
    this.whole = DOMRect.fromRect(this.plate.viewBox.baseVal);
    this.box = this.whole;
    this.welds = playback.welds.map(([, , , , x, y]) => this.project(x, y));

    const reset = () => this.show(this.whole);
    this.resetButton.addEventListener("click", reset);
    addEventListener("beforeprint", reset);
    this.marks.addEventListener("wheel", (event) => this.zoom(event), { passive: false });
    this.followPointer(onPick);
  }

  /**
   * @param {{x: number, y: number}} tcp In drawing coordinates.
   * @param {number | undefined} weld
   */
  mark(tcp, weld) {
    const dot = (/** @type {DOMPoint} */ { x, y }) => `M${x} ${y}h.01`;
    this.torchMark.setAttribute("d", dot(this.project(tcp.x, tcp.y)));
    this.weldMark.setAttribute("d", weld === undefined ? "" : dot(this.welds[weld]));
  }

  /**
   * From drawing coordinates to the picture's.
   * @param {number} x
   * @param {number} y
   */
  project(x, y) {
    const { px_per_mm, left_mm, top_mm } = this.playback.view;
    return new DOMPoint((x - left_mm) * px_per_mm, (top_mm - y) * px_per_mm);
  }

  toScreen() {
    return DOMMatrix.fromMatrix(this.marks.getScreenCTM() ?? undefined);
  }

  /** @param {MouseEvent} event */
  under({ clientX, clientY }) {
    return this.toScreen().inverse().transformPoint({ x: clientX, y: clientY });
  }

  /** @param {WheelEvent} event */
  zoom(event) {
    const { x, y, width, height } = this.box;
    const wanted = width * (event.deltaY < 0 ? 0.8 : 1.25);
    if (wanted >= this.whole.width * 0.99) {
      // With nothing left to zoom out of, the wheel scrolls the page.
      if (this.box !== this.whole) event.preventDefault();
      return this.show(this.whole);
    }
    event.preventDefault();
    const share = Math.max(wanted, this.whole.width / MOST_ZOOM) / width;
    const about = this.under(event);
    const [left, top] = [about.x + (x - about.x) * share, about.y + (y - about.y) * share];
    this.show(new DOMRect(left, top, width * share, height * share));
  }

  /** @param {(weld: number) => void} onPick */
  followPointer(onPick) {
    let [grip, draggedPx] = [new DOMPoint(), 0];
    this.marks.addEventListener("pointerdown", (event) => {
      [grip, draggedPx] = [this.under(event), 0];
      this.marks.setPointerCapture(event.pointerId);
    });
    this.marks.addEventListener("pointermove", (event) => {
      if (!this.marks.hasPointerCapture(event.pointerId) || this.box === this.whole) return;
      const [now, { x, y, width, height }] = [this.under(event), this.box];
      draggedPx += Math.hypot(event.movementX, event.movementY);
      this.show(new DOMRect(x + grip.x - now.x, y + grip.y - now.y, width, height));
    });
    this.marks.addEventListener("click", (event) => {
      const at = this.under(event);
      const gaps = this.welds.map(({ x, y }) => Math.hypot(x - at.x, y - at.y));
      const nearest = gaps.reduce((best, gap, weld) => (gap < gaps[best] ? weld : best), 0);
      if (draggedPx < 5 && gaps[nearest] * this.toScreen().a < NEAR_PX) onPick(nearest);
    });
  }

  /** @param {DOMRect} box */
  show(box) {
    if (box === this.box) return;
    this.box = box;
    for (const sheet of [this.plate, this.marks]) {
      sheet.setAttribute("viewBox", `${box.x} ${box.y} ${box.width} ${box.height}`);
    }
    const isZoomed = box !== this.whole;
    const { a: scale } = this.toScreen();
    this.resetButton.hidden = !isZoomed;
    this.plate.classList.toggle("zoomed", isZoomed);
    this.plate.style.setProperty("--spot", `${Math.min(this.playback.spotPx * scale, 9)}px`);
    this.plate.style.setProperty("--unzoom", String(1 / scale));
    find("#map-numbers", SVGGElement).replaceChildren(...(isZoomed ? this.numbers() : []));
  }

  /** As many of the welds in sight as have room for their number. */
  numbers() {
    const [toScreen, frame] = [this.toScreen(), this.marks.getBoundingClientRect()];
    const { a: scale, e: left, f: top } = toScreen;
    /** @type {Map<string, DOMPoint>} */
    const taken = new Map();
    return this.welds.flatMap((at, weld) => {
      const [x, y] = [at.x * scale + left, at.y * scale + top];
      if (x < frame.left || x > frame.right || y < frame.top || y > frame.bottom) return [];
      const { width, height } = NUMBER_PX;
      const cell = new DOMPoint((at.x * scale) / width, (at.y * scale) / height);
      const key = (dx = 0, dy = 0) => `${Math.floor(cell.x) + dx} ${Math.floor(cell.y) + dy}`;
      const isNear = (/** @type {DOMPoint | undefined} */ other) =>
        other && Math.abs(other.x - cell.x) < 1 && Math.abs(other.y - cell.y) < 1;
      const around = [-1, 0, 1];
      if (around.some((dx) => around.some((dy) => isNear(taken.get(key(dx, dy)))))) return [];
      taken.set(key(), cell);
      const text = document.createElementNS("http://www.w3.org/2000/svg", "text");
      text.setAttribute("transform", `translate(${at.x} ${at.y}) scale(${1 / scale})`);
      text.setAttribute("y", "-8");
      text.textContent = String(weld + 1);
      return [text];
    });
  }
}
