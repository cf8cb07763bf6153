import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { decode } from "fast-png";
import { describe, expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../src/installation.js";
import { barFigure } from "../../src/report/charts/bars.js";
import { renderSvg } from "../../src/report/charts/figure.js";
import { check } from "../../src/report/check.js";
import { renderDiagnostics } from "../../src/report/page/diagnostics.js";
import { sketch, sketchFrames } from "../../src/report/pictures/draw.js";
import { checkPicture } from "../../src/report/pictures/request.js";
import { Sampler } from "../../src/report/pictures/sample.js";
import { openSubject } from "../../src/report/pictures/subject.js";
import { plot } from "../../src/report/plot.js";
import { groundState } from "../../src/run/run.js";
import { loadHdf5 } from "../../src/storage/hdf5/library.js";
import { temporaryFolder } from "../support/cli.js";
import { COARSE, figureOf, PLAIN, pictureOf, resultOf, textsIn, textsOf } from "./results.js";

const LINE = { x: [-8, 8], intervals: 64 };

/** The largest error of what a picture reads at the start, against a function of its coordinates. */
async function errorOf(path, options, exact, method = "sample") {
  const picture = await pictureOf(path, options);
  const { axes, values } = new Sampler(picture, 100)[method](picture.fields[0], 0, picture.view);
  const [across, up = [0]] = axes.map(({ coordinates }) => [...coordinates]);
  expect(values.length).toBe(across.length * up.length);
  return Math.max(
    ...up.flatMap((b) => across.map((a) => exact(a, b))).map((value, point) => Math.abs(value - values[point])),
  );
}

test("cuts, projections and parts are those of the exact field", async () => {
  const grid = {
    x: [-6, 6],
    y: [-7, 7],
    z: [0, 1],
    intervals: [32, 28, 4],
    boundary: ["periodic", "periodic", "neumann"],
  };
  const path = await resultOf(grid, "exp(-x^2/2-(y-1)^2/2+i*x)*cos(pi*z)");
  const gauss = (x) => Math.exp(-(x ** 2));
  const root = Math.sqrt(Math.PI);
  for (const [options, exact] of [
    [{ cut: { y: 2, z: 0.25 } }, (x) => (gauss(x) * gauss(1)) / 2],
    [{ cut: { y: 1, z: 0 }, quantity: "real" }, (x) => Math.sqrt(gauss(x)) * Math.cos(x)],
    [{ cut: { y: 1, z: 1 }, quantity: "imag" }, (x) => -Math.sqrt(gauss(x)) * Math.sin(x)],
    [{ project: "z" }, (x, y) => (gauss(x) * gauss(y - 1)) / 2],
    [{ project: "x" }, (y, z) => root * gauss(y - 1) * Math.cos(Math.PI * z) ** 2],
    [{ project: ["y", "z"] }, (x) => (root * gauss(x)) / 2],
    [{ project: "x", cut: { z: 0 }, window: { x: [0, 6] } }, (y) => (root * gauss(y - 1)) / 2],
  ]) {
    expect(await errorOf(path, options, exact), JSON.stringify(options)).toBeLessThan(1e-9);
  }
  const plane = await resultOf({ x: [-8, 8], y: [-8, 8], intervals: 48 }, "exp(-x^2/2-y^2/2+i*y)");
  expect(await errorOf(plane, { quantity: "spectrum", project: "x" }, (k) => root * gauss(k - 1))).toBeLessThan(1e-9);
});

describe("the potential", () => {
  test("is drawn in the units of H, and its contours lie on their levels", async () => {
    const equation = { hbar: 2, kinetic: 1e-12, potential: "(x-1)^2 + (y-2)^2 - i" };
    const path = await resultOf({ x: [-7, 7], y: [-7, 7], intervals: 56, boundary: "neumann" }, 1, {
      equation,
      time: { end: 1e-6, steps: 1 },
    });
    expect(await errorOf(path, {}, (x, y) => (x - 1) ** 2 + (y - 2) ** 2, "potential")).toBeLessThan(1e-12);
    expect(await errorOf(path, { field: "potential", quantity: "imag" }, () => -1)).toBe(0);
    const svg = await renderSvg(await figureOf(path));
    const lowest = Number(/contours: V = (\d+)/.exec(svg)[1]);
    const [, ring] = /<path [^>]*d="([^"]*)"[^>]* stroke="black"/.exec(svg);
    // The panel is 420 wide, and its y runs downwards.
    const points = [...ring.matchAll(/([-\d.]+),([-\d.]+)/g)].map(([, a, b]) => [a / 30 - 7, 7 - b / 30]);
    const inside = points.filter((point) => point.every((at) => Math.abs(at) < 6.9));
    expect(inside.length).toBeGreaterThan(100);
    for (const [x, y] of inside) expect(Math.hypot(x - 1, y - 2)).toBeCloseTo(Math.sqrt(lowest), 1.7);
    expect(await renderSvg(await figureOf(path, { potential: false }))).not.toContain("contours");
  });

  test("from a file is taken from the checkpoint, and without that the picture says so", async () => {
    const file = join(temporaryFolder(), "v.txt");
    writeFileSync(file, Array.from({ length: 64 }, (_, point) => point / 64).join("\n"));
    const path = await resultOf(LINE, "exp(-x^2)", { equation: { kinetic: 1e-12, potential: { file } } });
    rmSync(file);
    expect(await errorOf(path, {}, (x) => (x + 8) / 16, "potential")).toBe(0);
    rmSync(`${path}.checkpoint`);
    expect(await textsOf(path)).toContain("V is not drawn: it needs the checkpoint");
  });

  test("with random numbers, and by component, is the one that turned the field's phase", async () => {
    const equation = { kinetic: 1e-300, components: ["b", "a"], potential: { a: "rand() + y/16", b: 1 } };
    const path = await resultOf({ x: [0, 8], y: [0, 8], intervals: 8 }, 0, { equation, initial: { a: 1, b: 1 } });
    const picture = await pictureOf(path, { field: "a", cut: { y: 5 }, window: { x: [3, 6] } });
    const { values } = picture.result.read("a", -1, { x: { start: 2, stop: 7 }, y: 5 });
    const turns = Array.from({ length: 5 }, (_, point) =>
      expect.closeTo(-Math.atan2(values[2 * point + 1], values[2 * point]), 12),
    );
    expect([...new Sampler(picture, 100).potential("a", 0, picture.view).values]).toEqual(turns);
  });

  test("shows a low barrier between high walls", async () => {
    const equation = { kinetic: 1e-12, potential: "abs(x) > 7 ? 1e6 : 2*(abs(x - 5) < 0.5)" };
    const { scales } = await figureOf(await resultOf(LINE, "exp(-x^2)", { equation }));
    const [, top] = scales.find(({ name }) => name === "backdrop").domain;
    expect([top > 2, top < 3]).toEqual([true, true]);
  });
});

test("labels name the axes and the datasets, and components keep their order", async () => {
  const labels = { x: "x (µm)", t: "Time (ms)", up: "Spin ↑", mass: "Atoms" };
  const more = { labels, equation: { kinetic: 1e-12, components: ["up", "down"] }, initial: { up: 1, down: 2 } };
  const path = await resultOf(LINE, 0, more);
  const texts = await textsOf(path, { time: 1 });
  expect(texts).toEqual(expect.arrayContaining(["x (µm)", "Time = 1 ms"]));
  expect(texts.filter((text) => ["Spin ↑", "down"].includes(text))).toEqual(["Spin ↑", "down"]);
  const { output } = await plot(path, { diagnostic: "mass", labels: { t: "τ" }, out: path.replace(".h5", ".svg") });
  expect(textsIn(readFileSync(output, "utf8"))).toEqual(expect.arrayContaining(["Atoms", "τ", "80"]));

  const file = new (await loadHdf5()).File(path, "r");
  const stored = ["x", "t", "up", "diagnostics/t", "diagnostics/mass", "down"].map(
    (name) => file.get(name).attrs.long_name?.value,
  );
  file.close();
  expect(stored).toEqual(["x (µm)", "Time (ms)", "Spin ↑", "Time (ms)", "Atoms", undefined]);
  await expect(resultOf(LINE, 1, { labels: { y: "y" } })).rejects.toThrow(/^labels\.y: unknown key/);
  await expect(resultOf(LINE, 1, { labels: { x: "\tau" } })).rejects.toThrow(/^labels\.x: .*single quotes/);
});

test("few snapshots are curves, many a map, and frames share one scale", async () => {
  const more = { equation: { kinetic: 1e-12, potential: "i*log(3)" }, time: { end: 1, steps: 40 } };
  const [few, many] = [await resultOf(LINE, 1, more), await resultOf(LINE, 1, { ...more, output: { snapshots: 40 } })];
  expect(await pictureOf(few)).toMatchObject({ form: "curves", snapshots: [0, 2, 4, 6, 8, 10] });
  expect([(await pictureOf(many)).form, (await pictureOf(few, { style: "map" })).form]).toEqual(["history", "history"]);

  const plane = await resultOf({ ...LINE, y: [0, 16], intervals: 4 }, 1, more);
  const topOf = (figure) => figure.marks.at(-1).scales[0].domain[1];
  const frames = [...sketchFrames(await pictureOf(plane), [0, 5, 10], COARSE)];
  expect(frames.map((frame) => topOf(frame(PLAIN)))).toEqual(Array(3).fill(expect.closeTo(9, 9)));
  // The first frame has a ninth of the last one's density.
  expect(frames[0](PLAIN).marks.at(-1).scales[0].exponent).toBe(1 / 2);
  expect(topOf(await figureOf(plane, { range: [0, 2] }))).toBe(2);
});

test("a picture has the size and the colours asked for", async () => {
  const path = await resultOf({ ...LINE, y: [0, 16], intervals: 4 }, 1);
  const { output } = await plot(path, { size: [301, 200], colormap: "gray_r", range: [0, 1] });
  const { width, height, channels, data } = decode(readFileSync(output));
  const colourAt = (x, y) => [...data.subarray((y * width + x) * channels).subarray(0, 3)];
  expect([width, height, colourAt(0, 0)]).toEqual([301, 200, [255, 255, 255]]);
  expect(Math.max(...colourAt(140, 100))).toBeLessThan(40);

  for (const [options, cause] of [
    [{ size: [10, 10] }, /^size: /],
    [{ colormap: "virdis" }, /Did you mean "viridis"/],
    [{ range: [2, 1] }, /^range: .*the lower first/],
    [{ range: [0, 1], log: true }, /^range: .*cannot reach 0/],
    [{ cut: { x: 0, y: 1 } }, /^cut: this leaves no axis/],
    [{ cut: { y: 99 } }, /^cut: 99 is outside/],
    [{ project: "y", quantity: "phase" }, /^project: a phase/],
    [{ style: "map" }, /^style: .*--cut/],
    [{ diagnostic: "energi" }, /Did you mean "energy"/],
    [{ diagnostic: "mass", cut: { y: 0 } }, /^cut: this is for a field/],
    [{ field: "potential" }, /no potential/],
    [{ labels: { z: "z" } }, /^label: nothing is named "z"/],
    [{ time: 0, out: join(dirname(path), "a.gif") }, /^time: a movie/],
  ]) {
    await expect(plot(path, options)).rejects.toMatchObject({ kind: "input", message: expect.stringMatching(cause) });
  }
});

test("check draws the potential and the initial field, and writes no result", async () => {
  const folder = temporaryFolder();
  const runFile = {
    grid: LINE,
    equation: { kinetic: 1, potential: "x^2 - i" },
    initial: { u: "30*exp(-x^2)" },
    time: { end: 1, steps: 1 },
  };
  const checked = await check(runFile, { plot: join(folder, "start.svg"), out: join(folder, "run.h5") });
  expect(textsIn(readFileSync(checked.plot, "utf8"))).toEqual(
    expect.arrayContaining(["potential V", "60", "Im V", "density |u|²", "800"]),
  );
  expect(readdirSync(folder)).toEqual(["start.svg"]);
  await expect(check(runFile, { plot: join(folder, "run.toml") })).rejects.toThrow(/^plot: .*must end in .png or .svg/);
});

test("a fibre's spectrum is the energy per nm, with positive k in the red, and a field is drawn as it is", async () => {
  const more = { fibre: { wavelength: 1000, betas: [1e-12] }, equation: {}, fields: { n: { kernel: 1, of: "2*rho" } } };
  const path = await resultOf({ x: [-2, 2], intervals: 512 }, "exp(-x^2/(2*0.1^2) + 100*i*x)", more);
  const twoPiC = 2 * Math.PI * 299792.458;
  const exact = (nm) => (0.01 * Math.exp(-0.01 * (twoPiC / 1000 - twoPiC / nm - 100) ** 2) * twoPiC) / nm ** 2;
  expect(exact(1056)).toBeGreaterThan(0.016);
  expect(await errorOf(path, { quantity: "spectrum", window: { x: [1030, 1080] } }, exact)).toBeLessThan(1e-12);
  const { scales, axes } = await figureOf(path, { quantity: "spectrum", time: 0 });
  expect(axes.map(({ title }) => title)).toEqual(["Wavelength (nm)", "Spectrum (dB re 1 pJ/nm)"]);
  const [from, to] = scales[0].domain;
  expect([from > 1025, from < 1040, to > 1073, to < 1090]).toEqual([true, true, true, true]);
  const wide = await figureOf(path, { quantity: "spectrum", time: 0, window: { x: [1002, 1085] } });
  expect(wide.scales[1].domain[0]).toBeCloseTo(10 * Math.log10(exact(1056)) - 60, 1);
  expect(await textsOf(path, { style: "map" })).toEqual(
    expect.arrayContaining(["Delay (ps)", "Distance (m)", "Power (dBW)"]),
  );
  expect(
    await errorOf(path, { field: "n", window: { x: [-0.3, 0.3] } }, (x) => 2 * Math.exp(-100 * x ** 2)),
  ).toBeLessThan(1e-12);
});

test("each stationary state is drawn, in 1D on its level, and the report shows the residual", async () => {
  const statesOf = async (grid, potential) => {
    const runFile = { grid, equation: { kinetic: 0.5, potential }, ground_state: { states: 3 } };
    return (await groundState(runFile, { out: join(temporaryFolder(), "states.h5"), threads: 1 })).output;
  };
  const line = await statesOf(LINE, "x^2/2");
  const [{ values }] = (await figureOf(line)).data;
  expect(values.filter(({ x }) => x === -8).map(({ y }) => y)).toEqual(
    [2.5, 1.5, 0.5].map((level) => expect.closeTo(level, 8)),
  );
  expect(await textsOf(line, { time: 1 })).toContain("state 1, E = 1.5");
  const plane = await statesOf({ x: [-7, 7], y: [-7, 7], intervals: 32 }, "(x^2+y^2)/2");
  expect(await textsOf(plane)).toEqual(expect.arrayContaining(["state 0, E = 1", "state 1, E = 2", "state 2, E = 2"]));
  const { markup } = await renderDiagnostics((await pictureOf(line)).result);
  expect(textsIn(markup.split("</svg>")[0])).toEqual(
    expect.arrayContaining(["residual", "iteration", expect.stringMatching(/^10⁻/)]),
  );
});

test("bars start at zero", () => {
  const bars = [50, 100].map((value) => ({ label: "", value }));
  expect(barFigure({ title: "", x: { label: "" }, bars }).scales[0]).toMatchObject({
    type: "linear",
    domain: [0, expect.any(Number)],
  });
});

test("the results of earlier releases are drawn, with their potentials", async () => {
  const folder = packagePath("test/fixtures/formats");
  for (const name of readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".h5"))) {
    const result = await openSubject(join(folder, name));
    onTestFinished(() => result.close());
    if (result.times.length === 0) continue;
    expect(result.problem, name).toBeDefined();
    expect(sketch(checkPicture(result, {}), COARSE)(PLAIN).marks.length, name).toBeGreaterThan(0);
  }
});
