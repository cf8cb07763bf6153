import type { Result } from "../../storage/read-result.js";
import { typeset } from "../charts/ticks.js";
import { type Detail, Painter } from "../pictures/draw.js";
import { spread } from "../pictures/raster.js";
import { checkPicture, componentsOf, isEvenlySpaced, type Picture, type PictureOptions } from "../pictures/request.js";
import { figureHtml, Html, html } from "./html.js";

const FOR_FRAMES: Detail = { pixels: 0.8, planePoints: 512, linePoints: 2 ** 16, curvePoints: 1200 };
const FOR_MAPS: Detail = { ...FOR_FRAMES, pixels: 1.5 };

const MOST_FRAMES = 101;
/** Over all views, which bounds the size of the page. */
const MOST_FIGURES = 160;
/** A spectrum reads every point, so it is left out where that would take long. */
const MOST_SPECTRUM_POINTS = 2 ** 26;
const MOST_SIDE_BY_SIDE = 3;

/** Frames wait in templates, which a browser does not draw or decode until they are shown. */
const SCRIPT = new Html(`
const [view, slider, clock, stage, play] = ["view", "time", "clock", "stage", "play"].map((id) => document.getElementById(id));
function show() {
  const frame = document.getElementById("frame-" + view.value + "-" + slider.value);
  stage.replaceChildren(frame.content.cloneNode(true));
  clock.textContent = frame.dataset.time;
  slider.setAttribute("aria-valuetext", frame.dataset.time);
}
let timer;
play.onclick = () => {
  const advance = () => { slider.value = (Number(slider.value) + 1) % (Number(slider.max) + 1); show(); };
  timer = timer ? clearInterval(timer) : setInterval(advance, Math.max(80, Math.min(400, 5000 / slider.max)));
  play.textContent = timer ? "Pause" : "Play";
};
view.oninput = slider.oninput = show;
show();
`);

function viewsOf(result: Result): Picture[] {
  const components = componentsOf(result);
  const groups = components.length > MOST_SIDE_BY_SIDE ? components : [undefined];
  const points = result.axes.reduce((product, { coordinates }) => product * coordinates.length, components.length);
  const passes = Math.min(result.times.length, MOST_FIGURES / 3) * (result.axes.length === 3 ? 3 : 1);
  const withSpectrum = result.axes.every(isEvenlySpaced) && points * passes <= MOST_SPECTRUM_POINTS;
  const quantities = withSpectrum ? (["density", "phase", "spectrum"] as const) : (["density", "phase"] as const);
  const views: PictureOptions[] = [
    ...groups.flatMap((field) => quantities.map((quantity) => ({ field, quantity }))),
    ...result.fields.filter(({ complex }) => !complex).map(({ name }) => ({ field: name })),
  ];
  return views.map((options) => checkPicture(result, options));
}

const nameOf = ({ quantity, fields, complex }: Picture): string =>
  complex ? `${quantity} of ${fields.join(", ")}` : fields[0];

/** The snapshots behind a time slider, and in 1D also as maps of space and time. */
export async function renderViewer(result: Result): Promise<Html> {
  const { times } = result;
  if (times.length === 0) return html`<p>No snapshot has been stored yet.</p>`;
  const views = viewsOf(result);
  const snapshots = spread(times.length, Math.max(2, Math.min(MOST_FRAMES, Math.floor(MOST_FIGURES / views.length))));
  const frames: Html[][] = [];
  const maps: Html[] = [];
  for (const picture of views) {
    const figures: Html[] = [];
    for (const figure of new Painter(picture, FOR_FRAMES, "").figures(snapshots))
      figures.push(await figureHtml(figure));
    frames.push(figures);
    if (picture.snapshot === undefined && picture.quantity === "density") {
      maps.push(await figureHtml(new Painter(picture, FOR_MAPS, "").overTime()));
    }
  }
  const templates = frames.flatMap((figures, view) =>
    figures.map((figure, frame) => {
      const time = `t = ${typeset(times[snapshots[frame]], 6)}`;
      return html`<template id="frame-${view}-${frame}" data-time="${time}">${figure}</template>\n`;
    }),
  );
  const last = snapshots.length - 1;
  const hidden = last === 0 && html` hidden`;
  return html`<div class="controls">
<select id="view" aria-label="Quantity">${views.map((view, index) => html`<option value="${index}">${nameOf(view)}</option>`)}</select>
<button id="play" type="button"${hidden}>Play</button>
<input id="time" type="range" min="0" max="${last}" value="${last}" aria-label="Time"${hidden}>
<output id="clock" for="time"${hidden}></output>
</div>
<div id="stage" class="figures">${frames[0][last]}</div>
${snapshots.length < times.length && html`<p class="note">The slider shows ${snapshots.length} of the ${times.length} snapshots.</p>`}
${templates}<script>${SCRIPT}</script>
${maps.length > 0 && html`<h2>Space and time</h2><div class="figures">${maps}</div>`}`;
}
