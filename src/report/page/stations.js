// Frames, on the map, the part of the plate that is welded at each station.

import * as THREE from "three";
import { find } from "./data.js";

/** So that a frame covers no weld. */
const FRAME_MARGIN_PX = 3;

/**
 * @param {import("./map.js").PlateMap} map
 * @param {import("./timeline.js").Timeline} timeline
 * @param {import("./arm.js").Arm} arm
 */
export function frameStations(map, timeline, arm) {
  const holder = find("#map-stations", SVGGElement);
  for (const [station, { min, max }] of weldedBoxes(timeline, arm)) {
    const topLeft = map.project(min.x, max.y);
    const bottomRight = map.project(max.x, min.y);
    const [left, top] = [topLeft.x - FRAME_MARGIN_PX, topLeft.y - FRAME_MARGIN_PX];
    const [right, bottom] = [bottomRight.x + FRAME_MARGIN_PX, bottomRight.y + FRAME_MARGIN_PX];

    const frame = document.createElementNS(holder.namespaceURI, "path");
    frame.setAttribute("d", `M${left} ${top}H${right}V${bottom}H${left}z`);
    const name = document.createElementNS(holder.namespaceURI, "text");
    name.setAttribute("transform", `translate(${(left + right) / 2} ${(top + bottom) / 2})`);
    name.textContent = `Station ${station + 1}`;
    holder.append(frame, name);
  }
}

/**
 * By station, in drawing coordinates. One with no weld, such as a rail's home, has none.
 * @param {import("./timeline.js").Timeline} timeline
 * @param {import("./arm.js").Arm} arm
 */
function weldedBoxes(timeline, arm) {
  const { role, knotCount } = timeline.moves;
  /** @type {Map<number, THREE.Box3>} */
  const boxes = new Map();
  timeline.moves.station.forEach((station, move) => {
    if (role[move] !== "weld" && role[move] !== "seam") return;

    const box = boxes.get(station) ?? new THREE.Box3();
    for (let knot = 1; knot <= knotCount[move]; knot++) {
      box.expandByPoint(arm.tcpAt(timeline.positionsAt(move, knot / knotCount[move])));
    }
    boxes.set(station, box);
  });
  return boxes;
}
