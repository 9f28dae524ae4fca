// Moves the flat picture, the plots' cursors and the readout together, a frame at a time.
"use strict";

const SWEEP_MS = 4000;

const motion = JSON.parse(document.getElementById("motion").textContent);
const lastFrame = motion.at.length - 1;
const scrub = document.getElementById("scrub");
const playButtons = document.querySelectorAll(".play");
const shapes = [...document.querySelectorAll("#scene [data-link]")];
const joints = [...document.querySelectorAll("#scene [data-joint]")];
let playingSince = null;

// A pose is [cos, sin, x, y], or null where its link cannot be assembled.
function placeShapes(poses) {
  for (const shape of shapes) {
    const pose = poses[motion.links.indexOf(shape.dataset.link)];
    shape.style.display = pose ? "" : "none";
    if (pose) {
      const [cos, sin, x, y] = pose;
      shape.setAttribute("transform", `matrix(${cos} ${sin} ${-sin} ${cos} ${x} ${y})`);
    }
  }
}

function placeJoints(poses) {
  joints.forEach((marker, index) => {
    const joint = motion.joints[index];
    const pose = joint.links.map((link) => poses[link]).find(Boolean);
    marker.style.display = pose ? "" : "none";
    if (pose) {
      const [cos, sin, shiftX, shiftY] = pose;
      const x = cos * joint.x - sin * joint.y + shiftX;
      const y = sin * joint.x + cos * joint.y + shiftY;
      marker.setAttribute("transform", `translate(${x} ${y})`);
    }
  });
}

function shareOf(value, [start, end]) {
  return Math.min(Math.max((value - start) / (end - start), 0), 1);
}

function placeCursors(input) {
  for (const cursor of document.querySelectorAll(".cursor")) {
    const share = shareOf(input, JSON.parse(cursor.dataset.inputs));
    cursor.setAttribute("transform", `translate(${share * cursor.dataset.width} 0)`);
  }
}

function show(frame) {
  const poses = motion.poses.map((frames) => frames[frame]);
  const input = motion.at[frame] * motion.shownScale;
  const figure = Number(input.toFixed(2)).toFixed(2); // twice, so that it is never "-0.00"
  placeShapes(poses);
  placeJoints(poses);
  placeCursors(input);
  scrub.value = frame;
  document.getElementById("readout").textContent = figure + motion.shownUnit;
  document.getElementById("apart").hidden = poses.every(Boolean);
  document.dispatchEvent(new Event("moved"));
}

// How far through the sweep the shown frame is, from 0 to 1.
function sweepShare() {
  return shareOf(motion.at[scrub.value], motion.sweep);
}

function frameNearest(at) {
  const distances = motion.at.map((value) => Math.abs(value - at));
  return distances.indexOf(Math.min(...distances));
}

function labelPlayButtons(text) {
  for (const button of playButtons) button.textContent = text;
}

function pause() {
  playingSince = null;
  labelPlayButtons("Play");
}

function play() {
  playingSince = performance.now() - (SWEEP_MS * scrub.value) / Math.max(lastFrame, 1);
  labelPlayButtons("Pause");
  requestAnimationFrame(advance);
}

function advance(now) {
  if (playingSince === null) return;
  const sweeps = Math.max(now - playingSince, 0) / SWEEP_MS;
  const thereAndBack = 1 - Math.abs((sweeps % 2) - 1);
  const share = motion.turnsFully ? sweeps % 1 : thereAndBack;
  show(frameNearest(motion.at[0] + share * (motion.at[lastFrame] - motion.at[0])));
  requestAnimationFrame(advance);
}

// A finding or a row of positions shows the linkage at its input, with its parts marked.
function choose(chosen) {
  const parts = JSON.parse(chosen.dataset.parts || "[]");
  pause();
  if (chosen.dataset.at) show(frameNearest(Number(chosen.dataset.at)));
  for (const element of [...shapes, ...joints]) {
    const names = JSON.parse(element.dataset.names);
    const named = names.some((name) => parts.includes(name));
    element.classList.toggle("marked", named);
  }
  for (const finding of document.querySelectorAll(".finding")) {
    finding.setAttribute("aria-pressed", finding === chosen);
  }
  document.getElementById("scene").scrollIntoView({ block: "nearest" });
}

for (const button of playButtons) {
  button.addEventListener("click", () => (playingSince === null ? play() : pause()));
}
for (const choice of document.querySelectorAll(".finding, tr[data-at]")) {
  choice.addEventListener("click", () => choose(choice));
}
scrub.addEventListener("input", () => {
  pause();
  show(Number(scrub.value));
});
show(frameNearest(0));
