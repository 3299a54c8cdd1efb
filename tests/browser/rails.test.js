// Opens the reports of long plates, and holds the rails and stations shown against plan.json.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { catchScene, distance, seek, torch } from "./scene.js";
import { Shop, drawn } from "./shop.js";

/**
 * @typedef {{role: string, tcp: number[], external: number[], station: number, arrive_s: number,
 *   leave_s: number}} Move
 */

const GANTRY = `
mount = [0, 0, 2400, 180, 0, 0]
home = [0, 0, 0, 0, -90, 0]
plate.frame = [600, 0, 700, 0, 0, 0]
[[rail]]
direction = [0, -1, 0]
travel = [-2900, 300]
speed = 1000
acceleration = 2000
[[rail]]
direction = [1, 0, 0]
travel = [-300, 600]
speed = 1000
acceleration = 2000
carriage.boxes = [{ from = [-250, -250, 2400], to = [250, 250, 2500] }]
`;

/** @type {Shop} */
let shop;
before(async () => (shop = await Shop.open()));
after(() => shop.close());

/**
 * Of each object of that name: the middle of its first shape, and its origin, in the cell's frame.
 * @param {import("playwright-core").Page} page
 * @param {string} name
 * @returns {Promise<{middle: number[], origin: number[]}[]>}
 */
function placesOf(page, name) {
  return page.evaluate((name) => {
    const { Box3, Vector3 } = Reflect.get(window, "THREE");
    /** @type {import("three").Object3D[]} */
    const objects = Reflect.get(window, "scene").getObjectsByProperty("name", name);
    return objects.map((object) => {
      const box = new Box3().setFromObject(object.children[0] ?? object);
      const origin = object.getWorldPosition(new Vector3());
      return { middle: box.getCenter(new Vector3()).toArray(), origin: origin.toArray() };
    });
  }, name);
}

test("a gantry carries the arm along a seam, and each rail is shown in its travel", async () => {
  /** @type {Move[]} */
  const moves = shop.planLongPlate(GANTRY).moves;
  const { page, faults } = await shop.visit("out/long/report.html", catchScene);
  assert.match(await page.innerText("header"), /hung from above, on 2 rails/);
  assert.match(await page.innerText(".joints"), /Rail 1.*-2900 mm\s+300 mm/s);
  assert.equal((await placesOf(page, "travel")).length, 2);

  const legs = moves.slice(1).map((to, index) => ({ from: moves[index], to }));
  const alongSeam = legs.filter(({ to }) => to.role === "seam");
  assert.ok(alongSeam.some(({ from, to }) => distance(from.external, to.external) > 100));

  for (const { from, to } of alongSeam.slice(0, 4)) {
    await seek(page, (from.leave_s + to.arrive_s) / 2);
    const midway = (/** @type {"tcp" | "external"} */ key) =>
      from[key].map((start, axis) => (start + to[key][axis]) / 2);
    assert.ok(distance(await torch(page), midway("tcp")) < 0.1);

    const [first, second] = midway("external");
    const shown = (await page.locator(".angle").allInnerTexts()).slice(6).map(parseFloat);
    assert.ok(distance(shown, [first, second]) < 0.2, `${shown}`);
    const [{ middle }] = await placesOf(page, "carriage 2");
    assert.ok(distance(middle, [second, -first, 2450]) < 0.2, `${middle}`);
  }
  assert.deepEqual(faults, []);
  await page.close();
});

test("a plate is seen to be moved on, and lies at each station's frame", async () => {
  const plan = shop.planLongPlate(`plate = { advance = "y", frame = [600, -300, 150, 0, 0, 0] }`);
  /** @type {Move[]} */
  const moves = plan.moves;
  const { page, faults } = await shop.visit("out/long/report.html", catchScene);
  assert.ok(plan.stations.length > 1);

  for (const weld of moves.filter(({ role }) => role === "weld")) {
    await seek(page, Math.round(weld.arrive_s * 1000) / 1000);
    assert.ok(distance(await torch(page), weld.tcp) < 0.02);
    const [{ origin }] = await placesOf(page, "plate");
    assert.ok(distance(origin, plan.stations[weld.station].frame.slice(0, 3)) < 0.01);

    const name = `station ${weld.station + 1}`;
    assert.ok((await page.innerText("#step")).includes(name));
    assert.ok((await page.textContent("#map-plate"))?.toLowerCase().includes(name));
  }

  const change = moves.find(({ station }) => station !== moves[0].station);
  assert.ok(change);
  await seek(page, Math.max(change.arrive_s - 0.1, 0));
  await page.click("#play");
  await page.getByText("The plate is moved on").waitFor();
  await page.getByText(/station 2 · (Travelling|Going down|Welding)/).waitFor();
  await drawn(page);
  assert.deepEqual(faults, []);
  await page.close();
});
