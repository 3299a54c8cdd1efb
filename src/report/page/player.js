// The clock, the controls, and the views that follow them.

import { Arm } from "./arm.js";
import { AxisTable } from "./axes.js";
import { countBelow, find, findAll, readPlayback, tenths } from "./data.js";
import { PlateMap } from "./map.js";
import { Stage, openRenderer } from "./stage.js";
import { frameStations } from "./stations.js";
import { Timeline } from "./timeline.js";
import { Workpiece } from "./workpiece.js";

/** What the robot is doing on a move, and at its end. */
const DOING = {
  home: ["Going home", "At home"],
  transition: ["To a transition point", "At a transition point"],
  approach: ["Travelling", "Waiting to cool"],
  weld: ["Going down", "Welding"],
  seam: ["Welding", "Welding"],
  retract: ["Retracting", "Retracting"],
};
/** How long the plate is seen to be moved on. The plan gives that no time, so the clock stands. */
const ADVANCE_MS = 1500;

class Player {
  /** @param {import("./data.js").Playback} playback */
  constructor(playback) {
    this.playback = playback;
    this.timeline = new Timeline(playback.moves);
    this.arrivals = playback.welds.map(([, , , , , , move]) => move);
    this.starts = this.arrivals.map((move) => playback.moves.arrive[move]);
    this.time = 0;
    /** @type {number | undefined} When the clock was last read, while it plays. */
    this.tick = undefined;
    /** @type {{move: number, share: number} | undefined} While the plate is moved on. */
    this.advancing = undefined;
    this.isFrameDue = false;

    this.slider = find("#time", HTMLInputElement);
    this.slider.max = String(this.timeline.duration);
    this.number = find("#number", HTMLInputElement);
    this.playButton = find("#play", HTMLButtonElement);
    this.speed = find("#speed", HTMLSelectElement);

    this.arm = new Arm(playback);
    this.map = new PlateMap(playback, (weld) => this.goToWeld(weld));
    frameStations(this.map, this.timeline, this.arm);
    this.axes = new AxisTable(playback.axes, this.timeline, (time) => this.goTo(time));
    this.stage = this.openStage();
    this.listen();
    this.redraw();
  }

  openStage() {
    const renderer = openRenderer();
    find("#no-3d", HTMLElement).hidden = Boolean(renderer);
    for (const part of findAll("#stage :is(.tools, figcaption)", HTMLElement)) {
      part.hidden = !renderer;
    }
    if (!renderer) return undefined;

    find("#travel-note", HTMLElement).hidden = !this.arm.carrier.mount.getObjectByName("travel");
    const holder = find("#stage", HTMLElement);
    const workpiece = new Workpiece(this.playback, this.timeline, this.arm);
    const extremes = this.timeline.extremes();
    return new Stage(holder, renderer, this.arm, workpiece, extremes, () => this.redraw());
  }

  listen() {
    const actions = {
      "#play": () => this.play(this.tick === undefined),
      "#previous": () => this.step(-1),
      "#next": () => this.step(1),
      "#show-closest": () => this.showClosest(),
      "#print": () => print(),
    };
    for (const [selector, action] of Object.entries(actions)) {
      find(selector, HTMLButtonElement).addEventListener("click", action);
    }
    for (const button of findAll("[data-view]", HTMLElement)) {
      button.addEventListener("click", () => this.look(button.dataset.view ?? "cell"));
    }
    this.slider.addEventListener("input", () => this.goTo(this.slider.valueAsNumber));
    this.number.addEventListener("input", () => this.goToWeld(this.number.valueAsNumber - 1));
    this.number.addEventListener("blur", () => this.redraw());
    addEventListener("keydown", (event) => this.press(event));
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const { key, target } = event;
    const isTaken = target === this.number || target === this.speed;
    if (isTaken || event.altKey || event.ctrlKey || event.metaKey) return;
    if (key === "ArrowLeft") this.step(-1);
    else if (key === "ArrowRight") this.step(1);
    else if (key === " " && !(target instanceof HTMLButtonElement)) this.playButton.click();
    else return;
    event.preventDefault();
  }

  /** @param {boolean} isPlaying */
  play(isPlaying) {
    if (isPlaying && this.time >= this.timeline.duration) this.time = 0;
    this.tick = isPlaying ? performance.now() : undefined;
    this.playButton.setAttribute("aria-pressed", String(isPlaying));
    this.redraw();
  }

  /** @param {number} time */
  goTo(time) {
    this.time = time;
    this.advancing = undefined;
    this.play(false);
  }

  /** @param {number} weld */
  goToWeld(weld) {
    if (weld in this.starts) this.goTo(this.starts[weld]);
  }

  /**
   * To the start of the next weld or the one before, and past the ends to home.
   * @param {1 | -1} way
   */
  step(way) {
    if (way < 0) this.goTo(this.starts[countBelow(this.starts, this.time) - 1] ?? 0);
    else this.goTo(this.starts[countBelow(this.starts, this.time + 0.5)] ?? this.timeline.duration);
  }

  showClosest() {
    this.goTo(this.timeline.timeAt(...this.playback.closest));
    this.look("torch");
    scrollTo({ top: 0 });
  }

  /** @param {string} view */
  look(view) {
    this.stage?.look(view);
    for (const button of findAll("[data-view]", HTMLElement)) {
      button.setAttribute("aria-pressed", String(button.dataset.view === view));
    }
  }

  redraw() {
    if (this.isFrameDue) return;
    this.isFrameDue = true;
    requestAnimationFrame(() => {
      this.isFrameDue = false;
      this.runClock();
      this.draw();
    });
  }

  runClock() {
    if (this.tick === undefined) return;
    // A hidden tab gets no frames, and should not leap ahead when it is shown again.
    const passed = Math.min(performance.now() - this.tick, 500);
    const { duration } = this.timeline;
    if (this.advancing) this.movePlate(this.advancing, passed);
    else this.runTo(Math.min(this.time + passed * Number(this.speed.value), duration));
    this.play(this.time < duration || this.advancing !== undefined);
  }

  /**
   * Stops early where the plate is moved on.
   * @param {number} time
   */
  runTo(time) {
    const { changes, moves } = this.timeline;
    const next = changes.find((move) => moves.arrive[move] >= this.time);
    if (this.arm.carrier.isPlateMoved && next !== undefined && moves.arrive[next] <= time) {
      this.time = moves.arrive[next];
      this.advancing = { move: next, share: 0 };
    } else {
      this.time = time;
    }
  }

  /**
   * @param {{move: number, share: number}} advancing
   * @param {number} passed
   */
  movePlate(advancing, passed) {
    advancing.share += passed / ADVANCE_MS;
    if (advancing.share < 1) return;
    this.advancing = undefined;
    // The plan's times are whole milliseconds, so this is just past the change.
    this.time += 0.5;
  }

  draw() {
    const { timeline, time } = this;
    const move = this.advancing?.move ?? timeline.moveAt(time);
    const share = this.advancing?.share ?? timeline.shareAt(move, time);
    const positions = timeline.positionsAt(move, share);
    const doing = this.doing(move, share);
    const [weld, tcp] = [this.weldOf(move), this.arm.tcpAt(positions)];

    this.arm.stand(positions, doing === "Welding");
    this.stage?.draw(move + share);
    this.map.mark(tcp, weld);
    this.axes.show(positions, time);
    this.slider.valueAsNumber = time;
    if (document.activeElement !== this.number) this.number.valueAsNumber = (weld ?? NaN) + 1;
    write("#clock", `${tenths(time / 1000)} / ${tenths(timeline.duration / 1000)} s`);
    const where = weld === undefined ? "" : `${describe(this.playback.welds[weld])} · `;
    const station = timeline.moves.station[move];
    write("#step", where + (station === undefined ? "" : `station ${station + 1} · `) + doing);
    write("#tcp", `TCP (${tcp.toArray().map(tenths).join(", ")})`);
  }

  /**
   * @param {number} move
   * @param {number} share
   */
  doing(move, share) {
    if (share < 1 && this.timeline.changes.includes(move)) {
      return this.arm.carrier.isPlateMoved ? "The plate is moved on" : "The rail moves on";
    }
    const { role, arrive, leave } = this.timeline.moves;
    const isStanding = share === 1 && (role[move] !== "approach" || leave[move] > arrive[move]);
    return DOING[role[move]][Number(isStanding)];
  }

  /**
   * The weld that a move makes, leaves or leads to.
   * @param {number} move
   */
  weldOf(move) {
    const role = this.timeline.moves.role[move];
    const weld = countBelow(this.arrivals, move) - Number(role === "seam" || role === "retract");
    return role !== "home" && weld in this.arrivals ? weld : undefined;
  }
}

/** @param {import("./data.js").WeldRow} weld */
function describe([id, kind, layer, stitch, x, y]) {
  const name = stitch === null ? `id ${id}` : `id ${id}, stitch ${stitch}`;
  const place = `${kind} ${kind === "spot" ? "at" : "from"} (${tenths(x)}, ${tenths(y)})`;
  return [name, place, layer && `layer ${layer}`].filter(Boolean).join(" · ");
}

/**
 * @param {string} selector
 * @param {string} text
 */
function write(selector, text) {
  find(selector, HTMLElement).textContent = text;
}

new Player(readPlayback());
