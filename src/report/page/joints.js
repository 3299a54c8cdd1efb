// Each joint against its limits: now, and over the whole cycle.

import { findAll, tenths } from "./data.js";

export class JointTable {
  /**
   * @param {import("./data.js").Pair[]} limits
   * @param {import("./timeline.js").Timeline} timeline
   * @param {(time: number) => void} onPick
   */
  constructor(limits, timeline, onPick) {
    this.limits = limits;
    this.timeline = timeline;
    this.numbers = findAll(".joints .angle", HTMLElement);
    this.needles = findAll(".joints .gauge i", HTMLElement);
    this.cursors = findAll(".joints .chart i", HTMLElement);
    const charts = findAll(".joints canvas", HTMLCanvasElement);
    new ResizeObserver(() => this.plot(charts)).observe(charts[0]);
    for (const chart of charts) {
      chart.addEventListener("click", ({ offsetX }) => {
        onPick((offsetX / chart.clientWidth) * timeline.duration);
      });
    }
  }

  /**
   * @param {number[]} angles
   * @param {number} time
   */
  show(angles, time) {
    angles.forEach((angle, joint) => {
      this.numbers[joint].textContent = `${tenths(angle)}°`;
      this.needles[joint].style.left = `${100 * this.shareOfRange(joint, angle)}%`;
      this.cursors[joint].style.left = `${(100 * time) / this.timeline.duration}%`;
    });
  }

  /**
   * @param {number} joint
   * @param {number} angle
   */
  shareOfRange(joint, angle) {
    const [least, most] = this.limits[joint];
    return (angle - least) / (most - least);
  }

  /**
   * A chart's bottom and top are the joint's limits.
   * @param {HTMLCanvasElement[]} charts
   */
  plot(charts) {
    const width = Math.round(charts[0].clientWidth * devicePixelRatio);
    const height = Math.round(charts[0].clientHeight * devicePixelRatio);
    if (width === 0) return;
    const columns = Array.from({ length: width }, (_, column) => this.spans(column, width));
    charts.forEach((chart, joint) => {
      const pen = Object.assign(chart, { width, height }).getContext("2d");
      if (!pen) return;
      pen.fillStyle = "#2468ad";
      columns.forEach((spans, column) => {
        const shares = spans[joint].map((angle) => this.shareOfRange(joint, angle));
        const [bottom, top] = shares.map((share) => height * (1 - share));
        pen.fillRect(column, top - devicePixelRatio / 2, 1, bottom - top + devicePixelRatio);
      });
    });
  }

  /**
   * Each joint's least and greatest angle in one column of pixels, so that no peak is lost.
   * @param {number} column
   * @param {number} width
   */
  spans(column, width) {
    const { timeline } = this;
    const [start, end] = [column, column + 1].map((edge) => {
      const time = (edge / width) * timeline.duration;
      const move = timeline.moveAt(time);
      return { move, angles: timeline.anglesAt(move, timeline.shareAt(move, time)) };
    });
    const all = [start.angles, end.angles];
    for (let move = start.move; move < end.move; move++) all.push(timeline.anglesAt(move, 1));
    return start.angles.map((_, joint) => {
      const angles = all.map((each) => each[joint]);
      return [Math.min(...angles), Math.max(...angles)];
    });
  }
}
