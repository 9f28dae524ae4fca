// Shows assembly.glb with three.js, in step with the flat picture. Lengths here are metres.
"use strict";

const FIELD_OF_VIEW = 24; // degrees
const SHARP_EDGE = 25; // degrees between two faces, above which their edge is drawn
const EXPLODED_HEIGHT = 1.3; // of the machine's radius
const TURN_MS = 24000;

const canvas = document.getElementById("viewer");
const explosion = document.getElementById("explosion");
const turning = document.getElementById("turning");

async function loadModel() {
  const text = atob(document.getElementById("model").textContent);
  const bytes = Uint8Array.from(text, (letter) => letter.charCodeAt(0));
  return new THREE.GLTFLoader().parseAsync(bytes.buffer, "");
}

function partsOf(machine) {
  const parts = [];
  machine.traverse((node) => node.isMesh && parts.push(node));
  return parts;
}

function outline(parts) {
  const ink = new THREE.LineBasicMaterial({ color: 0x1f2328, transparent: true, opacity: 0.5 });
  for (const part of parts) {
    part.material.polygonOffset = true;
    part.material.polygonOffsetFactor = 1;
    part.add(new THREE.LineSegments(new THREE.EdgesGeometry(part.geometry, SHARP_EDGE), ink));
  }
}

// Gives a function that draws the parts apart along the pins, in the order of their middles.
function exploder(parts, height) {
  const middles = parts.map((part) => {
    const box = new THREE.Box3().setFromObject(part);
    return Math.round(((box.min.z + box.max.z) / 2) * 1e5);
  });
  const levels = [...new Set(middles)].sort((a, b) => a - b);
  const assembled = parts.map((part) => part.position.z);
  return (share) => {
    parts.forEach((part, index) => {
      const rank = levels.indexOf(middles[index]) / Math.max(levels.length - 1, 1);
      part.position.z = assembled[index] + share * height * (rank - 0.5);
    });
  };
}

// Gives a function that poses the links at a share of the sweep.
function poser(model) {
  const clip = model.animations[0];
  const sweepSeconds = motion.turnsFully ? clip.duration : clip.duration / 2;
  const mixer = new THREE.AnimationMixer(model.scene);
  mixer.clipAction(clip).play();
  return (share) => mixer.setTime(Math.min(share, 1 - 1e-6) * sweepSeconds);
}

function sweptSphere(machine, pose) {
  const box = new THREE.Box3();
  for (let step = 0; step <= 12; step++) {
    pose(step / 12);
    box.expandByObject(machine);
  }
  return box.getBoundingSphere(new THREE.Sphere());
}

function litCamera(sphere) {
  const distance = sphere.radius / Math.sin((FIELD_OF_VIEW * Math.PI) / 360);
  const camera = new THREE.PerspectiveCamera(FIELD_OF_VIEW, 1, distance / 50, distance * 10);
  const towardsViewer = new THREE.Vector3(0.6, 0.35, 0.75).normalize();
  camera.position.copy(sphere.center).addScaledVector(towardsViewer, distance);
  const lamp = new THREE.DirectionalLight(0xffffff, 1.8);
  lamp.position.set(-1, 1.5, 2);
  camera.add(lamp, lamp.target);
  return camera;
}

function nameWhatIsPointedAt(event, camera, parts) {
  const x = (2 * event.offsetX) / canvas.clientWidth - 1;
  const y = 1 - (2 * event.offsetY) / canvas.clientHeight;
  const ray = new THREE.Raycaster();
  ray.setFromCamera(new THREE.Vector2(x, y), camera);
  const hits = ray.intersectObjects(parts, false).map((hit) => hit.object);
  const part = hits.find((hit) => !hit.material.transparent) ?? hits[0];
  document.getElementById("pointed").textContent = part ? part.userData.title : "";
}

async function startViewer() {
  const context = canvas.getContext("webgl2", { antialias: true });
  if (!context) {
    document.getElementById("no-webgl").hidden = false;
    canvas.hidden = true;
    return;
  }
  const renderer = new THREE.WebGLRenderer({ canvas, context, alpha: true });
  renderer.setPixelRatio(window.devicePixelRatio);
  const model = await loadModel();
  const parts = partsOf(model.scene);
  const pose = poser(model);
  const sphere = sweptSphere(model.scene, pose);
  const explode = exploder(parts, EXPLODED_HEIGHT * sphere.radius);
  const camera = litCamera(sphere);
  const scene = new THREE.Scene();
  scene.add(model.scene, camera, new THREE.HemisphereLight(0xffffff, 0x999999, 1.5));
  outline(parts);
  const orbit = new THREE.OrbitControls(camera, canvas);
  orbit.target.copy(sphere.center);
  orbit.autoRotateSpeed = 60000 / TURN_MS; // turns in a minute
  orbit.update();

  let requested = false;
  let drawnAt = 0;

  function draw(now) {
    requested = false;
    camera.aspect = canvas.clientWidth / canvas.clientHeight;
    camera.zoom = Math.min(camera.aspect, 1);
    camera.updateProjectionMatrix();
    renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
    pose(sweepShare());
    explode(Number(explosion.value));
    orbit.autoRotate = turning.checked;
    orbit.update(Math.min(now - drawnAt, 100) / 1000);
    renderer.render(scene, camera);
    drawnAt = now;
    canvas.dataset.parts = parts.length;
    if (turning.checked) redraw();
  }

  function redraw() {
    if (!requested) requestAnimationFrame(draw);
    requested = true;
  }

  orbit.addEventListener("change", redraw);
  explosion.addEventListener("input", redraw);
  turning.addEventListener("change", redraw);
  document.addEventListener("moved", redraw);
  window.addEventListener("resize", redraw);
  canvas.addEventListener("pointermove", (event) => nameWhatIsPointedAt(event, camera, parts));
  redraw();
}

// The viewer starts once it is scrolled to, so that the page itself opens at once.
new IntersectionObserver((entries, observer) => {
  if (entries.some((entry) => entry.isIntersecting)) {
    observer.disconnect();
    startViewer();
  }
}).observe(canvas);
