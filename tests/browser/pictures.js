// Makes the pictures in docs/images anew.

import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT, Shop, drawn } from "./shop.js";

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
  await page.fill("#number", "150");
  await page.locator("#number").blur();
  // The view is drawn finer once it is at rest.
  await page.waitForTimeout(1000);
  await drawn(page);
  await page.screenshot({ path: join(images, "report.png") });
} finally {
  await shop.close();
}
