// What viewer.js takes from three.js. three.min.js is this file bundled, under three.js's licence:
//
//   npm install three@0.187.0 esbuild
//   npx esbuild entry.js --bundle --minify --format=iife --global-name=THREE \
//     --legal-comments=none --banner:js="/* three.js: $(cat node_modules/three/LICENSE) */" \
//     --outfile=three.min.js
export {
  AnimationMixer,
  Box3,
  DirectionalLight,
  EdgesGeometry,
  HemisphereLight,
  LineBasicMaterial,
  LineSegments,
  PerspectiveCamera,
  Raycaster,
  Scene,
  Sphere,
  Vector2,
  Vector3,
  WebGLRenderer,
} from "three";
export { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
export { OrbitControls } from "three/addons/controls/OrbitControls.js";
