"use strict";
const data = JSON.parse(document.getElementById("motion").textContent);
const [scrub, play, readout, apart] = ["scrub", "play", "readout", "apart"].map((id) => document.getElementById(id));
const shapes = [...document.querySelectorAll("#scene [data-link]")];
const joints = [...document.querySelectorAll("#scene [data-joint]")];
const last = data.at.length - 1;
const SWEEP_MS = 4000;
let started = null;

function show(frame) {
  const poses = data.poses[frame];
  const at = data.at[frame];
  for (const shape of shapes) {
    const pose = poses[shape.dataset.link];
    shape.style.display = pose ? "" : "none";
    if (pose) shape.setAttribute("transform", `matrix(${pose[0]} ${pose[1]} ${-pose[1]} ${pose[0]} ${pose[2]} ${pose[3]})`);
  }
  joints.forEach((joint, k) => {
    const pose = data.carriers[k].map((link) => poses[link]).find(Boolean);
    const [x, y] = data.joints[k];
    joint.style.display = pose ? "" : "none";
    if (pose) joint.setAttribute("transform", `translate(${pose[0] * x - pose[1] * y + pose[2]} ${pose[1] * x + pose[0] * y + pose[3]})`);
  });
  for (const cursor of document.querySelectorAll(".cursor")) {
    const [low, high] = JSON.parse(cursor.dataset.range);
    const share = Math.min(Math.max((at - low) / (high - low), 0), 1);
    cursor.setAttribute("transform", `translate(${share * cursor.dataset.width} 0)`);
  }
  scrub.value = frame;
  readout.textContent = (at * data.shown[0]).toFixed(2) + data.shown[1];
  apart.hidden = poses.every(Boolean);
}

function nearest(at) {
  return data.at.reduce((best, value, k) => (Math.abs(value - at) < Math.abs(data.at[best] - at) ? k : best), 0);
}

function pause() {
  started = null;
  play.textContent = "Play";
}

function tick(now) {
  if (started === null) return;
  const sweeps = Math.max(now - started, 0) / SWEEP_MS;
  const share = data.loops ? sweeps % 1 : 1 - Math.abs((sweeps % 2) - 1); // a rocker goes there and back
  show(nearest(data.at[0] + share * (data.at[last] - data.at[0])));
  requestAnimationFrame(tick);
}

play.addEventListener("click", () => {
  if (started !== null) return pause();
  started = performance.now() - (SWEEP_MS * scrub.value) / Math.max(last, 1);
  play.textContent = "Pause";
  requestAnimationFrame(tick);
});
scrub.addEventListener("input", () => {
  pause();
  show(Number(scrub.value));
});
for (const chooser of document.querySelectorAll(".finding, tr[data-at]")) {
  chooser.addEventListener("click", () => {
    const parts = JSON.parse(chooser.dataset.parts || "[]");
    pause();
    if (chooser.dataset.at) show(nearest(Number(chooser.dataset.at)));
    for (const shape of [...shapes, ...joints]) {
      shape.classList.toggle("marked", JSON.parse(shape.dataset.names).some((name) => parts.includes(name)));
    }
    for (const other of document.querySelectorAll(".finding")) other.setAttribute("aria-pressed", other === chooser);
    document.getElementById("scene").scrollIntoView({ block: "nearest" });
  });
}
show(nearest(0));
