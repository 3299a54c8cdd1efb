// A fresh folder in which the real binary runs, and a browser that opens what it wrote.

import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = join(import.meta.dirname, "../..");
const WELDPATH = resolve(process.env.WELDPATH ?? join(ROOT, "target/debug/weldpath"));

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = process.env.CHROMIUM ?? folders.map((it) => join(it, "chromium")).find(existsSync);
  if (!found) throw new Error("no chromium on PATH; install it, or set CHROMIUM to Chrome's path");
  return found;
}

export class Shop {
  static async open() {
    // SwiftShader draws WebGL on the processor, as on a laptop with no graphics card.
    const args = ["--disable-gpu", "--enable-unsafe-swiftshader", "--disable-quic"];
    return new Shop(await chromium.launch({ executablePath: findChromium(), args }));
  }

  /** @param {import("playwright-core").Browser} browser */
  constructor(browser) {
    this.browser = browser;
    this.folder = mkdtempSync(join(tmpdir(), "weldpath-"));
  }

  async close() {
    await this.browser.close();
    rmSync(this.folder, { recursive: true });
  }

  /**
   * @param {string} name
   * @param {string} text
   */
  write(name, text) {
    writeFileSync(join(this.folder, name), text);
  }

  /** @param {string} name */
  readJson(name) {
    return JSON.parse(readFileSync(join(this.folder, name), "utf8"));
  }

  /**
   * Plans into `out`.
   * @param {string[]} args
   * @param {number} [exitCode]
   */
  plan(args, exitCode = 0) {
    const run = spawnSync(WELDPATH, ["plan", "-o", "out", ...args], { cwd: this.folder });
    if (run.status !== exitCode) throw new Error(`exit ${run.status}: ${run.error ?? run.stderr}`);
  }

  /** @param {string} stem Of a drawing and its cell in `fixtures/`. */
  planFixture(stem) {
    const path = join(ROOT, "fixtures", stem);
    this.plan([`${path}.dxf`, "--cell", `${path}.toml`]);
  }

  /**
   * Plans the plate `long`: spots, and a seam from end to end of its 2600 mm.
   * @param {string} cell
   */
  planLongPlate(cell) {
    const spots = [100, 900, 1700, 2500].map((y) => `0 POINT 8 WELD_SPOT 10 100 20 ${y}`);
    const seam = "0 LINE 8 WELD_SEAM 10 300 20 0 11 300 21 2600";
    const header = "0 SECTION 2 HEADER 9 $INSUNITS 70 4 0 ENDSEC";
    const groups = `${header} 0 SECTION 2 ENTITIES ${spots.join(" ")} ${seam} 0 ENDSEC 0 EOF `;
    this.write("long.dxf", groups.replaceAll(" ", "\n"));
    this.write("long.toml", cell);
    this.plan(["long.dxf", "--cell", "long.toml"]);
    return this.readJson("out/long/plan.json");
  }

  /**
   * Plans a square of spots, 600 mm across.
   * @param {number} side How many to a row.
   * @returns {string} The plate's name.
   */
  planGrid(side) {
    const steps = Array.from({ length: side }, (_, index) => (600 * index) / side);
    const rows = steps.flatMap((y) => steps.map((x) => `${x},${y}\n`));
    this.write(`grid${side}.csv`, `x,y\n${rows.join("")}`);
    this.plan([`grid${side}.csv`, "--order", "sweep"]);
    return `grid${side}`;
  }

  /**
   * Opens a file offline. `faults` gathers errors, dialogs, and requests for anything but a page.
   * @param {string} name
   * @param {() => void} [prepare] Runs in the page before its own scripts.
   */
  async visit(name, prepare = () => {}) {
    const viewport = { width: 1400, height: 820 };
    const page = await this.browser.newPage({ viewport, offline: true });
    /** @type {string[]} */
    const faults = [];
    page.on("pageerror", (error) => faults.push(String(error)));
    page.on("dialog", (dialog) => {
      faults.push(`dialog: ${dialog.message()}`);
      dialog.dismiss();
    });
    page.on("console", (message) => {
      const isOfThree = message.type() === "warning" && message.text().includes("THREE");
      if (message.type() === "error" || isOfThree) faults.push(message.text());
    });
    page.on("request", (request) => {
      const isPage = request.isNavigationRequest() && request.url().startsWith("file:");
      if (!isPage) faults.push(`request: ${request.url()}`);
    });
    await page.addInitScript(prepare);
    await page.goto(pathToFileURL(join(this.folder, name)).href);
    await drawn(page);
    return { page, faults };
  }
}

/**
 * Waits for the frame that the last action asked for.
 * @param {import("playwright-core").Page} page
 */
export function drawn(page) {
  return page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
}
