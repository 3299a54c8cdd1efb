// Makes the pictures in docs/images anew.

import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT, Shop, drawn } from "./shop.js";

const GANTRY = `
robot = "kuka-kr16-2"
mount = [0, 0, 2600, 180, 0, 0]
home = [0, -90, 90, 0, -90, 0]
floor = 0
plate.frame = [0, 0, 700, 0, 0, 0]
tool.tcp = [0, 0, 250, 0, 0, 0]
tool.capsules = [{ from = [0, 0, 0], to = [0, 0, 225], radius = 10 }]

[[rail]]
direction = [0, 1, 0]
travel = [-200, 4200]
speed = 1000
acceleration = 2000
track.boxes = [
  { from = [-1300, -500, 2900], to = [-1150, 4500, 3050] },
  { from = [1550, -500, 2900], to = [1700, 4500, 3050] },
]
carriage.boxes = [{ from = [-1300, -150, 2700], to = [1700, 150, 2900] }]

[[rail]]
direction = [1, 0, 0]
travel = [-900, 1300]
speed = 1000
acceleration = 2000
carriage.boxes = [{ from = [-320, -320, 2600], to = [320, 320, 2700] }]
`;

/**
 * @param {import("playwright-core").Page} page
 * @param {number} weld Its number in the order.
 */
async function standAt(page, weld) {
  await page.fill("#number", String(weld));
  await page.locator("#number").blur();
  // The view is drawn finer once it is at rest.
  await page.waitForTimeout(1000);
  await drawn(page);
}

const images = join(ROOT, "docs/images");
mkdirSync(images, { recursive: true });
const shop = await Shop.open();
try {
  shop.planFixture("clamped");
  copyFileSync(join(shop.folder, "out/clamped/path.svg"), join(images, "path.svg"));

  // An arm that is fitted to its maker's meshes.
  const clamped = join(ROOT, "fixtures", "clamped");
  shop.plan([`${clamped}.dxf`, "--cell", `${clamped}.toml`, "--robot", "kuka-kr16-2"]);
  const { page } = await shop.visit("out/clamped/report.html");
  await standAt(page, 150);
  await page.screenshot({ path: join(images, "report.png") });

  const steps = (/** @type {number} */ count) => Array.from({ length: count }, (_, i) => 100 * i);
  const rows = steps(41).flatMap((y) => steps(15).map((x) => `${x},${y}\n`));
  shop.write("gantry.csv", `x,y\n${rows.join("")}`);
  shop.write("gantry.toml", GANTRY);
  shop.plan(["gantry.csv", "--cell", "gantry.toml"]);
  const gantry = await shop.visit("out/gantry/report.html");
  await standAt(gantry.page, 230);
  await gantry.page.screenshot({ path: join(images, "gantry.png") });
} finally {
  await shop.close();
}
