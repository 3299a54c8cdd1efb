// Looks into a report's 3D view, and sets its clock.

import { drawn } from "./shop.js";

/** @typedef {import("playwright-core").Page} Page */

/** three.js hands each scene to its developer tools, so the page needs no hook for tests. */
export function catchScene() {
  const tools = new EventTarget();
  tools.addEventListener("observe", (event) => {
    const { detail } = /** @type {CustomEvent} */ (event);
    if (detail.isScene && !("scene" in window)) Object.assign(window, { scene: detail });
  });
  Object.assign(window, { __THREE_DEVTOOLS__: tools });
}

/**
 * Where the 3D view has the torch's tip, in drawing coordinates.
 * @param {Page} page
 * @returns {Promise<number[]>}
 */
export async function torch(page) {
  await drawn(page);
  return page.evaluate(() => {
    const scene = Reflect.get(window, "scene");
    const tcp = scene.getObjectByName("tcp");
    const inBase = tcp.position.clone().setFromMatrixPosition(tcp.matrixWorld);
    return scene.getObjectByName("plate").worldToLocal(inBase).toArray();
  });
}

/**
 * @param {Page} page
 * @param {number} seconds
 */
export async function seek(page, seconds) {
  await page.locator("#time").evaluate((slider, value) => {
    Object.assign(slider, { value }).dispatchEvent(new Event("input"));
  }, seconds * 1000);
  await drawn(page);
}

/**
 * @param {number[]} a
 * @param {number[]} b
 */
export function distance(a, b) {
  return Math.hypot(...a.map((value, axis) => value - b[axis]));
}
