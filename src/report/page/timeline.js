// Where the robot is at any time. A place on the path is a move's index plus the share of its way
// that is covered, so the end of move 3 is at 4.

import { countBelow } from "./data.js";

export class Timeline {
  /** @param {import("./data.js").Moves} moves */
  constructor(moves) {
    this.moves = moves;
    this.duration = moves.leave[moves.leave.length - 1];
    const { axisCount } = moves;
    /** One for each axis, knot after knot. */
    this.positions = Float64Array.from(moves.knots, (step) => step / moves.unitsPerDegOrMm);
    for (let i = axisCount; i < this.positions.length; i++) {
      this.positions[i] += this.positions[i - axisCount];
    }
    let count = 0;
    this.lastKnot = moves.knotCount.map((own) => (count += own) - 1);
    /** The moves from one station to the next. */
    this.changes = moves.station.flatMap((station, move) =>
      move > 0 && station !== moves.station[move - 1] ? [move] : [],
    );
  }

  /**
   * The move under way, or at whose end the robot stands.
   * @param {number} time
   */
  moveAt(time) {
    return Math.min(countBelow(this.moves.leave, time), this.moves.leave.length - 1);
  }

  /**
   * How much of a move's way is covered, on its trapezoidal speed profile.
   * @param {number} move
   * @param {number} time
   */
  shareAt(move, time) {
    const left = this.moves.arrive[move] - time;
    if (move === 0 || left <= 0) return 1;
    const gone = time - this.moves.leave[move - 1];
    const ramp = this.moves.ramp[move];
    const topSpeed = 1 / (gone + left - ramp);
    if (gone < ramp) return (topSpeed * gone * gone) / (2 * ramp);
    if (left < ramp) return 1 - (topSpeed * left * left) / (2 * ramp);
    return topSpeed * (gone - ramp / 2);
  }

  /**
   * When a move has covered `share` of its way.
   * @param {number} move
   * @param {number} share
   */
  timeAt(move, share) {
    let [early, late] = [this.moves.leave[move - 1] ?? 0, this.moves.arrive[move]];
    while (late - early > 1e-3) {
      const middle = (early + late) / 2;
      if (this.shareAt(move, middle) < share) early = middle;
      else late = middle;
    }
    return late;
  }

  /** Home, with the axes after the sixth at the least and at the most that they come to. */
  extremes() {
    const least = this.positionsAt(0, 1);
    const most = [...least];
    this.positions.forEach((position, index) => {
      const axis = index % this.moves.axisCount;
      if (axis < 6) return;
      least[axis] = Math.min(least[axis], position);
      most[axis] = Math.max(most[axis], position);
    });
    return [least, most];
  }

  /**
   * The joints' own angles and then the rails' positions, on the straight line between two knots.
   * @param {number} move
   * @param {number} share
   */
  positionsAt(move, share) {
    const knot = Math.max(this.lastKnot[move] - (1 - share) * this.moves.knotCount[move], 0);
    const [before, after] = [Math.floor(knot), Math.ceil(knot)];
    const { axisCount } = this.moves;
    return Array.from({ length: axisCount }, (_, axis) => {
      const from = this.positions[axisCount * before + axis];
      return from + (this.positions[axisCount * after + axis] - from) * (knot - before);
    });
  }
}
