// Opens real reports in chromium, and holds what they show against plan.json.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { catchScene, distance, seek, torch } from "./scene.js";
import { Shop, drawn } from "./shop.js";

/** @typedef {import("playwright-core").Page} Page */
/**
 * @typedef {{kind: string, role: string, weld?: number | string, joints: number[], tcp: number[],
 *   via?: number[], arrive_s: number, leave_s: number}} Move
 */

/** @type {Shop} */
let shop;
before(async () => {
  shop = await Shop.open();
  shop.planFixture("clamped");
});
after(() => shop.close());

/**
 * How far a point is from a move's line or circle, seen from above.
 * @param {number[]} point
 * @param {number[]} start
 * @param {Move} move
 */
function offPath(point, start, { tcp, via }) {
  const fromStart = (/** @type {number[]} */ [x, y]) => [x - start[0], y - start[1]];
  const [[x, y], [ex, ey]] = [fromStart(point), fromStart(tcp)];
  if (!via) return Math.abs(x * ey - y * ex) / Math.hypot(ex, ey);
  const [vx, vy] = fromStart(via);
  const [e, v, cross] = [ex * ex + ey * ey, vx * vx + vy * vy, 2 * (vx * ey - vy * ex)];
  const centre = [(ey * v - vy * e) / cross, (vx * e - ex * v) / cross];
  return Math.abs(distance([x, y], centre) - Math.hypot(...centre));
}

/**
 * Checks that the torch stands on the weld that the step names.
 * @param {Page} page
 * @param {Move[]} moves
 * @returns {Promise<number>} The weld's number in the order.
 */
async function standsOnNamedWeld(page, moves) {
  const at = await torch(page);
  const [number, step] = [Number(await page.inputValue("#number")), await page.innerText("#step")];
  const weld = moves.filter((move) => move.role === "weld")[number - 1];
  assert.ok(step.startsWith(`id ${weld.weld} `) && step.endsWith("Welding"), step);
  assert.ok(distance(at, weld.tcp) < 0.02, `torch at ${at}, weld at ${weld.tcp}`);
  return number;
}

test("a report plays and steps, with the torch on the weld that the step names", async () => {
  const { moves, closest } = shop.readJson("out/clamped/plan.json");
  const { page, faults } = await shop.visit("out/clamped/report.html", catchScene);
  assert.ok(distance(await torch(page), moves[0].tcp) < 0.02);
  const atHome = await page.locator("#stage canvas").screenshot();

  await page.click("#play");
  const hasPlayed = () => parseFloat(document.querySelector("#clock")?.textContent ?? "") > 2;
  await page.waitForFunction(hasPlayed);
  await page.click("#play");
  assert.ok(distance(await torch(page), moves[0].tcp) > 100);
  assert.ok(!atHome.equals(await page.locator("#stage canvas").screenshot()), "the picture moves");

  await seek(page, 0);
  for (const expected of [1, 2, 3]) {
    await page.click("#next");
    assert.equal(await standsOnNamedWeld(page, moves), expected);
  }
  await page.keyboard.press("ArrowLeft");
  assert.equal(await standsOnNamedWeld(page, moves), 2);
  for (const expected of [130, 259]) {
    await page.fill("#number", String(expected));
    assert.equal(await standsOnNamedWeld(page, moves), expected);
  }
  await page.click("#next");
  assert.ok(distance(await torch(page), moves[0].tcp) < 0.02);

  await page.click("#show-closest");
  assert.ok(distance(await torch(page), closest.tcp) < 0.1);
  assert.deepEqual(faults, []);
  await page.close();
});

/**
 * How far each mesh of that name reaches along each direction, in its link. Runs in the page.
 * @param {{name: string, directions: number[][]}} wanted
 * @returns {number[][]}
 */
function drawnReaches({ name, directions }) {
  /** @type {import("three").Mesh[]} */
  const meshes = Reflect.get(window, "scene").getObjectsByProperty("name", name);
  return meshes.map(({ geometry }) => {
    const corners = geometry.getAttribute("position");
    return directions.map(([x, y, z]) => {
      let reach = -Infinity;
      for (let i = 0; i < corners.count; i++) {
        reach = Math.max(reach, x * corners.getX(i) + y * corners.getY(i) + z * corners.getZ(i));
      }
      return reach;
    });
  });
}

test("each shape is drawn as the hull of its corners, grown by its radius", async () => {
  const directions = Array.from({ length: 100 }, (_, index) => {
    const z = (index + 0.5) / 50 - 1;
    return [Math.cos(index) * Math.sqrt(1 - z * z), Math.sin(index) * Math.sqrt(1 - z * z), z];
  });
  shop.write("spot.csv", "x,y\n0,0\n");

  for (const robot of ["lh1500-b-6", "kuka-kr5-arc", "ur10e"]) {
    shop.plan(["spot.csv", "--robot", robot]);
    const { page, faults } = await shop.visit("out/spot/report.html", catchScene);
    /** @type {import("../../src/report/page/data.js").Body[]} */
    const bodies = JSON.parse((await page.textContent("#playback")) ?? "").arm.bodies;

    for (const name of ["link 1", "link 2", "link 3", "link 4", "link 5", "torch 6"]) {
      const shapes = bodies.filter(({ kind, link }) => `${kind} ${link}` === name);
      const reaches = await page.evaluate(drawnReaches, { name, directions });
      assert.ok(shapes.length > 0 && reaches.length === shapes.length, `${robot}: ${name}`);

      shapes.forEach(({ corners, radius }, shape) => {
        directions.forEach(([x, y, z], direction) => {
          const reach = Math.max(...corners.map((at) => x * at[0] + y * at[1] + z * at[2]));
          const inside = reach + radius - reaches[shape][direction];
          assert.ok(-0.11 < inside && inside < 1, `${robot}: ${name} is ${inside} mm inside`);
        });
      });
    }
    assert.deepEqual(faults, []);
    await page.close();
  }
});

test("a PTP move is straight in joint space, and speeds up from rest", async () => {
  /** @type {Move[]} */
  const [home, first] = shop.readJson("out/clamped/plan.json").moves;
  const { page } = await shop.visit("out/clamped/report.html");
  const swings = first.joints.map((end, j) => end - home.joints[j]);
  const widest = swings.map(Math.abs).indexOf(Math.max(...swings.map(Math.abs)));
  const shares = [];
  for (const part of [0.1, 0.2, 0.5, 0.8]) {
    await seek(page, part * first.arrive_s);
    const shown = await page.locator(".angle").allInnerTexts();
    const turned = shown.map((text, j) => parseFloat(text) - home.joints[j]);
    const share = turned[widest] / swings[widest];
    assert.ok(distance(turned, swings.map((swing) => share * swing)) < 0.25, `${turned}`);
    shares.push(share);
  }
  assert.ok(Math.abs(shares[1] - 4 * shares[0]) < 0.01, `way goes with time squared: ${shares}`);
  assert.ok(distance([shares[2], shares[1] + shares[3]], [0.5, 1]) < 0.01, `symmetric: ${shares}`);
  await page.close();
});

test("the torch keeps to the lines and arcs of seams", async () => {
  shop.planFixture("pillow");
  /** @type {Move[]} */
  const moves = shop.readJson("out/pillow/plan.json").moves;
  const { page, faults } = await shop.visit("out/pillow/report.html", catchScene);
  for (const kind of ["lin", "circ"]) {
    const legs = moves.slice(1).map((to, index) => ({ from: moves[index], to }));
    const { from, to } = legs
      .filter((leg) => leg.to.role === "seam" && leg.to.kind === kind)
      .reduce((a, b) => (distance(a.from.tcp, a.to.tcp) > distance(b.from.tcp, b.to.tcp) ? a : b));
    for (const part of [0.23, 0.5, 0.71]) {
      await seek(page, from.leave_s + part * (to.arrive_s - from.leave_s));
      const at = await torch(page);
      const off = offPath(at, from.tcp, to);
      assert.ok(Math.hypot(off, at[2]) < 0.07, `${kind}: ${off} mm off at ${at}`);
      const toNearerEnd = Math.min(distance(at, from.tcp), distance(at, to.tcp));
      assert.ok(toNearerEnd > distance(from.tcp, to.tcp) / 10);
    }
  }
  assert.deepEqual(faults, []);
  await page.close();
});

test("the map zooms, and a click on it goes to that weld", async () => {
  const { moves } = shop.readJson("out/clamped/plan.json");
  const { page, faults } = await shop.visit("out/clamped/report.html", catchScene);
  await page.hover("#map-marks");
  for (let notch = 0; notch < 5; notch++) await page.mouse.wheel(0, -100);
  await drawn(page);
  const numbers = page.locator("#map-numbers text");
  const number = numbers.nth((await numbers.count()) >> 1);
  const [box, expected] = [await number.boundingBox(), Number(await number.textContent())];
  assert.ok(box);
  await page.mouse.click(box.x + box.width / 2, box.y + box.height + 4);
  assert.equal(await standsOnNamedWeld(page, moves), expected);
  assert.deepEqual(faults, []);
  await page.close();
});

test("without WebGL the page says so, and the rest works", async () => {
  const { page, faults } = await shop.visit("out/clamped/report.html", () => {
    const { getContext } = HTMLCanvasElement.prototype;
    /** @this {HTMLCanvasElement} @param {string} kind */
    function only2d(kind) {
      return kind === "2d" ? getContext.call(this, kind) : null;
    }
    Object.assign(HTMLCanvasElement.prototype, { getContext: only2d });
  });
  assert.match(await page.innerText("#stage"), /needs WebGL/);
  await page.click("#next");
  await drawn(page);
  assert.match(await page.innerText(".step"), /Welding\s+TCP \(.*, 0\.0\)/);
  assert.deepEqual(faults, []);
  await page.close();
});

test("names stay text, from the index page to the report", async () => {
  const markup = "</script><img src=x onerror=alert(1)>{{7*7}}";
  const stem = "a #1 & <b>50%";
  shop.write(`${stem}.csv`, `id,x,y\n${markup},0,0\n2,50,0\n`);
  shop.write("far.csv", `id,x,y\n${markup},9000,0\n2,50,0\n`);
  const fixture = `[[fixture]]\nname = "${markup}"\npolygon = [[0, 50], [50, 50], [50, 70]]`;
  shop.write("cell.toml", `[plate]\nframe = [800, 0, 200, 0, 0, 0]\n${fixture}`);
  shop.plan([`${stem}.csv`, "far.csv", "--cell", "cell.toml", "--order", "drawn"], 1);

  const { page, faults } = await shop.visit("out/index.html");
  await page.getByRole("link", { name: "far" }).click();
  await page.waitForURL(/\.svg$/);
  assert.ok((await page.locator("svg").textContent())?.includes(markup));
  await page.goBack();
  await page.getByRole("link", { name: stem }).click();
  await page.click("#next");
  await drawn(page);
  assert.equal(await page.innerText("h1"), `${stem}.csv`);
  for (const part of ["#step", "#sheet"]) {
    assert.ok((await page.innerText(part)).includes(markup), part);
  }
  assert.equal(await page.locator("img, h1 b").count(), 0);
  assert.deepEqual(faults, []);
  await page.close();
});

test("a report of 10,000 welds steps to any of them, and grows no element for each", async () => {
  const folder = `out/${shop.planGrid(100)}`;
  const { page, faults } = await shop.visit(`${folder}/report.html`, catchScene);
  await page.fill("#number", "9876");
  assert.equal(await standsOnNamedWeld(page, shop.readJson(`${folder}/plan.json`).moves), 9876);
  assert.ok((await page.locator("*").count()) < 1500);
  assert.deepEqual(faults, []);
  await page.close();
});
