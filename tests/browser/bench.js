// Times a report of 10,000 welds against one of 100, drawn with no graphics card.

import { statSync } from "node:fs";
import { join } from "node:path";
import { Shop } from "./shop.js";

const PLAY_MS = 4000;

/**
 * Counts the frames of `PLAY_MS`. Runs in the page.
 * @param {number} span
 * @returns {Promise<number>}
 */
async function framesPerSecond(span) {
  const start = performance.now();
  let frames = 0;
  for (; performance.now() - start < span; frames++) await new Promise(requestAnimationFrame);
  return (1000 * frames) / span;
}

const shop = await Shop.open();
try {
  console.log("| Welds | report.html | Opens in | Frames a second |\n|---:|---:|---:|---:|");
  for (const side of [10, 100]) {
    const report = `out/${shop.planGrid(side)}/report.html`;
    const start = performance.now();
    const { page } = await shop.visit(report);
    const seconds = (performance.now() - start) / 1000;
    await page.fill("#number", String(side ** 2 / 2));
    await page.click("#play");
    const rate = await page.evaluate(framesPerSecond, PLAY_MS);
    const megabytes = statSync(join(shop.folder, report)).size / 1e6;
    const figures = [`${megabytes.toFixed(1)} MB`, `${seconds.toFixed(1)} s`, rate.toFixed(0)];
    console.log(`| ${side ** 2} | ${figures.join(" | ")} |`);
    await page.close();
  }
} finally {
  await shop.close();
}
