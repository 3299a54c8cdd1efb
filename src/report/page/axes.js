// Each joint and rail against its limits: now, and over the whole cycle.

import { findAll, tenths } from "./data.js";

export class AxisTable {
  /**
   * @param {import("./data.js").Axis[]} axes
   * @param {import("./timeline.js").Timeline} timeline
   * @param {(time: number) => void} onPick
   */
  constructor(axes, timeline, onPick) {
    this.axes = axes;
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
   * @param {number[]} positions
   * @param {number} time
   */
  show(positions, time) {
    this.axes.forEach(({ unit }, axis) => {
      this.numbers[axis].textContent = tenths(positions[axis]) + unit;
      this.needles[axis].style.left = `${100 * this.shareOfRange(axis, positions[axis])}%`;
      this.cursors[axis].style.left = `${(100 * time) / this.timeline.duration}%`;
    });
  }

  /**
   * @param {number} axis
   * @param {number} position
   */
  shareOfRange(axis, position) {
    const [least, most] = this.axes[axis].limits;
    return (position - least) / (most - least);
  }

  /**
   * A chart's bottom and top are the axis's limits.
   * @param {HTMLCanvasElement[]} charts
   */
  plot(charts) {
    const width = Math.round(charts[0].clientWidth * devicePixelRatio);
    const height = Math.round(charts[0].clientHeight * devicePixelRatio);
    if (width === 0) return;
    const columns = Array.from({ length: width }, (_, column) => this.spans(column, width));
    charts.forEach((chart, axis) => {
      const pen = Object.assign(chart, { width, height }).getContext("2d");
      if (!pen) return;
      pen.fillStyle = "#2468ad";
      columns.forEach((spans, column) => {
        const shares = spans[axis].map((position) => this.shareOfRange(axis, position));
        const [bottom, top] = shares.map((share) => height * (1 - share));
        pen.fillRect(column, top - devicePixelRatio / 2, 1, bottom - top + devicePixelRatio);
      });
    });
  }

  /**
   * Each axis's least and greatest position in one column of pixels, so that no peak is lost.
   * @param {number} column
   * @param {number} width
   */
  spans(column, width) {
    const { timeline } = this;
    const [start, end] = [column, column + 1].map((edge) => {
      const time = (edge / width) * timeline.duration;
      const move = timeline.moveAt(time);
      return { move, positions: timeline.positionsAt(move, timeline.shareAt(move, time)) };
    });
    const all = [start.positions, end.positions];
    for (let move = start.move; move < end.move; move++) all.push(timeline.positionsAt(move, 1));
    return start.positions.map((_, axis) => {
      const positions = all.map((each) => each[axis]);
      return [Math.min(...positions), Math.max(...positions)];
    });
  }
}
