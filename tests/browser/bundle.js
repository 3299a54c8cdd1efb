// Rebuilds src/report/vendor from the three.js in node_modules, with only what the page uses.

import { copyFile, readFile, readdir } from "node:fs/promises";
import { join } from "node:path";
import { build } from "esbuild";

const here = import.meta.dirname;
const [three, report] = [join(here, "node_modules/three"), join(here, "../../src/report")];
/** The shaders of the materials that the page uses. A renderer holds every material's. */
const SHADERS = ["meshbasic", "meshlambert", "points"];

const page = join(report, "page");
const files = await readdir(page);
const sources = await Promise.all(files.map((file) => readFile(join(page, file), "utf8")));
const used = new Set(sources.join("").match(/(?<=\bTHREE\.)\w+/g));
for (const addOn of ["ConvexHull", "Face", "OrbitControls"]) used.delete(addOn);
const { version } = JSON.parse(await readFile(join(three, "package.json"), "utf8"));

/** @type {import("esbuild").Plugin} */
const leanShaders = {
  name: "lean-shaders",
  async setup({ onLoad }) {
    const shaders = join(three, "src/renderers/shaders/ShaderLib");
    const programs = SHADERS.map((name) => readFile(join(shaders, `${name}.glsl.js`), "utf8"));
    const wanted = (await Promise.all(programs)).join("");
    // The renderer adds these itself.
    const always = ["colorspace_pars_fragment", "tonemapping_pars_fragment"];
    onLoad({ filter: /\.glsl\.js$/ }, async ({ path }) => {
      const name = path.replace(/.*[/\\]|\.glsl\.js$/g, "");
      const isUsed = [...SHADERS, ...always].includes(name) || wanted.includes(`<${name}>`);
      const source = await readFile(path, "utf8");
      const lean = (/** @type {string} */ glsl) =>
        glsl.replace(/\/\*[^]*?\*\/|\/\/.*/g, "").replace(/\s*\n\s*/g, "\n");
      return { contents: source.replace(/`[^`]*`/g, (glsl) => (isUsed ? lean(glsl) : '""')) };
    });
  },
};

await build({
  stdin: {
    contents: `export { ${[...used].sort()} } from "three";
      export { ConvexHull } from "three/addons/math/ConvexHull.js";
      export { OrbitControls } from "three/addons/controls/OrbitControls.js";`,
    resolveDir: here,
  },
  alias: { "three/addons": join(three, "examples/jsm"), three: join(three, "src/Three.js") },
  plugins: [leanShaders],
  banner: { js: `/* three.js ${version}\n\n${await readFile(join(three, "LICENSE"), "utf8")}*/` },
  outfile: join(report, "vendor/three.min.js"),
  globalName: "THREE",
  format: "iife",
  target: "es2022",
  legalComments: "none",
  bundle: true,
  minify: true,
  logLevel: "info",
});
await copyFile(join(three, "LICENSE"), join(report, "vendor/LICENSE"));
