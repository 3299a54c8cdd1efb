// The bundle that bundle.js makes: three.js, with two of its add-ons beside the rest.
export * from "./node_modules/@types/three/index.js";
export { OrbitControls } from "./node_modules/@types/three/examples/jsm/controls/OrbitControls.js";
export { ConvexHull, Face } from "./node_modules/@types/three/examples/jsm/math/ConvexHull.js";
