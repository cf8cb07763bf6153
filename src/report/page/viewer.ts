import { sketch, sketchFrames } from "../pictures/draw.js";
import type { Detail } from "../pictures/drawing.js";
import { spread } from "../pictures/raster.js";
import { checkPicture, isEvenlySpaced, type Picture, type PictureOptions } from "../pictures/request.js";
import type { Subject } from "../pictures/subject.js";
import { labelOf, momentOf } from "../pictures/wording.js";
import { figureHtml, Html, html } from "./html.js";

const FOR_FRAMES: Detail = { pixels: 0.8, planePoints: 512, linePoints: 2 ** 16, curvePoints: 1200 };
const FOR_MAPS: Detail = { ...FOR_FRAMES, pixels: 1.5 };
const STYLE = { title: "", stretch: [1, 1] } as const;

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

function viewsOf(result: Subject): PictureOptions[] {
  const { components } = result;
  const groups = components.length > MOST_SIDE_BY_SIDE ? components : [undefined];
  const points = result.axes.reduce((product, { coordinates }) => product * coordinates.length, components.length);
  const passes = Math.min(result.times.length, MOST_FIGURES / 3) * (result.axes.length === 3 ? 3 : 1);
  const withSpectrum = result.axes.every(isEvenlySpaced) && points * passes <= MOST_SPECTRUM_POINTS;
  const quantities = withSpectrum ? (["density", "phase", "spectrum"] as const) : (["density", "phase"] as const);
  return [
    ...groups.flatMap((field) => quantities.map((quantity) => ({ field, quantity }))),
    ...result.fields.filter(({ complex }) => !complex).map(({ name }) => ({ field: name })),
  ];
}

const nameOf = ({ quantity, fields, kind, result }: Picture): string =>
  `${kind === "component" ? `${quantity} of ` : ""}${fields.map((name) => labelOf(result, name)).join(", ")}`;

const isOverview = ({ quantity, wavelength }: Picture): boolean =>
  quantity === "density" || (quantity === "spectrum" && wavelength !== undefined);

/** The snapshots behind a time slider, on one scale, and in 1D also all at once. */
export async function renderViewer(result: Subject): Promise<Html> {
  const { times } = result;
  if (times.length === 0) return html`<p>No snapshot has been stored yet.</p>`;
  const requests = viewsOf(result);
  const views = requests.map((options) => checkPicture(result, options, true));
  const snapshots = spread(times.length, Math.max(2, Math.min(MOST_FRAMES, Math.floor(MOST_FIGURES / views.length))));
  const frames: Html[][] = [];
  const maps: Html[] = [];
  for (const [index, picture] of views.entries()) {
    const figures: Html[] = [];
    for (const frame of sketchFrames(picture, snapshots, FOR_FRAMES)) figures.push(await figureHtml(frame(STYLE)));
    frames.push(figures);
    if (result.axes.length === 1 && times.length > 1 && isOverview(picture)) {
      maps.push(await figureHtml(sketch(checkPicture(result, requests[index]), FOR_MAPS)(STYLE)));
    }
  }
  const templates = frames.flatMap((figures, view) =>
    figures.map((figure, frame) => {
      const time = momentOf(result, snapshots[frame]);
      return html`<template id="frame-${view}-${frame}" data-time="${time}">${figure}</template>\n`;
    }),
  );
  const last = snapshots.length - 1;
  const opening = result.isGroundState ? 0 : last;
  const hidden = last === 0 && html` hidden`;
  return html`<div class="controls">
<select id="view" aria-label="Quantity">${views.map((view, index) => html`<option value="${index}">${nameOf(view)}</option>`)}</select>
<button id="play" type="button"${hidden}>Play</button>
<input id="time" type="range" min="0" max="${last}" value="${opening}" aria-label="Time"${hidden}>
<output id="clock" for="time"${hidden}></output>
</div>
<div id="stage" class="figures">${frames[0][opening]}</div>
${snapshots.length < times.length && html`<p class="note">The slider shows ${snapshots.length} of the ${times.length} snapshots.</p>`}
${templates}<script>${SCRIPT}</script>
${maps.length > 0 && html`<h2>${result.isGroundState ? "All states" : "Space and time"}</h2><div class="figures">${maps}</div>`}`;
}
