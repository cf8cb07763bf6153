import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { describe, expect, test } from "vitest";
import { renderSvg } from "../../src/report/charts/figure.js";
import { lineFigure, outline } from "../../src/report/charts/lines.js";
import { logTicks, typeset } from "../../src/report/charts/ticks.js";
import { saveBarChart, saveLineChart } from "../../src/report/line-chart.js";
import { closeUp } from "../../src/report/pictures/close-up.js";
import { pixelCentre, resampleRows } from "../../src/report/pictures/raster.js";
import { createSpectrum } from "../../src/report/pictures/spectrum.js";
import { plot } from "../../src/report/plot.js";
import { psigrid, temporaryFolder } from "../support/cli.js";
import { pictureOf, resultOf, textsOf } from "./results.js";

/** Where the brightest pixel of a dark panel lies, as shares of its width and its height from the bottom left. */
function brightSpot(path) {
  const { width, height, channels, data } = decode(readFileSync(path));
  const brightness = (x, y) => data[(y * width + x) * channels] + data[(y * width + x) * channels + 1];
  const darkStretch = (length, breadth, at) => {
    const crossings = Array.from({ length: 50 }, (_, index) => Math.floor((index * breadth) / 50));
    const dark = Array.from({ length }, (_, along) => crossings.filter((across) => at(along, across) < 10).length > 12);
    return [dark.indexOf(true), dark.lastIndexOf(true)];
  };
  const [left, right] = darkStretch(width, height, brightness);
  const [top, bottom] = darkStretch(height, width, (y, x) => brightness(x, y));
  let [best, spot] = [0, []];
  for (let y = top; y < bottom; y++) {
    for (let x = left; x < right; x++) if (brightness(x, y) > best) [best, spot] = [brightness(x, y), [x, y]];
  }
  return [(spot[0] - left) / (right - left), (bottom - spot[1]) / (bottom - top)];
}

describe("plot", () => {
  test("puts a packet where it is, with y upwards, also within a window", async () => {
    const path = await resultOf({ x: [0, 20], y: [-5, 5], intervals: [100, 60] }, "exp(-4*(x-15)^2-4*(y-2)^2)");
    const { output } = await plot(path);
    expect(brightSpot(output)).toEqual([expect.closeTo(0.75, 1.5), expect.closeTo(0.7, 1.5)]);
    const { code, json } = await psigrid(["plot", path, "--window", "x=14:18,y=-2:3", "--json"]);
    expect([code, json]).toEqual([0, { output: path.replace(".h5", ".png") }]);
    expect(brightSpot(json.output)).toEqual([expect.closeTo(0.25, 1.5), expect.closeTo(0.8, 1.5)]);
  });

  test("in 1D draws time upwards", async () => {
    const more = {
      equation: { kinetic: 1e-12, potential: "i*(0.7-t)*20" },
      time: { end: 1, steps: 50 },
      output: { snapshots: 50 },
    };
    const { output } = await plot(await resultOf({ x: [0, 10], intervals: 200 }, "exp(-9*(x-2)^2)", more));
    expect(brightSpot(output)).toEqual([expect.closeTo(0.2, 1.5), expect.closeTo(0.7, 1.3)]);
  });

  test("slices a 3D field through its centre, or through its peak if the centre is empty", async () => {
    const grid = { x: [-8, 8], y: [-8, 8], z: [-8, 8], intervals: 16 };
    const packet = await resultOf(grid, "exp(-(x-1)^2-(y+2)^2-(z-3)^2)");
    expect(await textsOf(packet, {})).toEqual(expect.arrayContaining(["x = 1", "y = −2", "z = 3", "t = 1"]));
    expect(await textsOf(packet, { slice: { y: 4.2 }, time: 0.4 })).toContain("t = 0.5; y = 4");
    const pair = await resultOf(grid, "1.1*exp(-(x-4)^2-(y-4)^2-(z-4)^2) + exp(-(x+4)^2-(y+4)^2-(z+4)^2)");
    expect(await textsOf(pair, {})).toContain("z = 4");
  });

  test("draws components side by side, real fields, and a field that is zero", async () => {
    const equation = { kinetic: 1, components: ["a", "b"], long_wave: { coupling: 1, drive: 1 } };
    const path = await resultOf({ x: [0, 9], intervals: 9 }, 0, { equation, initial: { a: 0, b: 0, long_wave: 0 } });
    for (const time of [undefined, 0]) {
      for (const quantity of ["density", "phase", "spectrum"]) {
        expect(await textsOf(path, { quantity, time })).toEqual(expect.arrayContaining(["a", "b"]));
      }
      expect(await textsOf(path, { field: "long_wave", time })).toContain("long wave L");
    }
  });

  test("refuses what it cannot draw, and never replaces the result", async () => {
    const path = await resultOf({ x: [0, 8], y: [0, 8], intervals: 8 }, 1);
    for (const [options, cause] of [
      [{ quantity: "phaze" }, /Did you mean "phase"/],
      [{ field: "v" }, /no field "v"/],
      [{ time: 7 }, /^time: 7 is outside the stored times, from 0 to 1/],
      [{ slice: { x: 1 } }, /only a 3D result/],
      [{ window: { z: [0, 1] } }, /no axis "z"/],
      [{ window: { x: [2, 1] } }, /the lower first/],
      [{ window: { x: [20, 30] } }, /outside/],
      [{ quantity: "phase", log: true }, /no logarithmic scale/],
      [{ out: path }, /must end in .png/],
    ]) {
      await expect(plot(path, options)).rejects.toMatchObject({ kind: "input", message: expect.stringMatching(cause) });
    }
    expect(existsSync(path.replace(".h5", ".png"))).toBe(false);
  });
});

describe("the spectrum of a moving Gaussian is the exact one", () => {
  const CENTRES = { x: 1, y: -2, z: 0.5 };
  const packet = (names) => [...names].map((name) => `exp(-${name}^2/2+i*(${CENTRES[name]})*${name})`).join("*");
  const box = { x: [-8, 8], y: [-7, 7], z: [-9, 9] };

  test.each([
    ["x", [45]],
    ["xy", [45, 38]],
    ["xyz", [40, 38, 42]],
  ])("on %s with %j intervals", async (names, intervals) => {
    const grid = { ...Object.fromEntries([...names].map((name) => [name, box[name]])), intervals };
    const spectrum = createSpectrum(
      await pictureOf(await resultOf(grid, packet(names)), { quantity: "spectrum" }),
      100,
    );
    for (const summed of names.length === 3 ? [0, 1, 2] : [undefined]) {
      const { axes, values } = spectrum(
        "u",
        0,
        [...names].map((_, axis) => (axis === summed ? "sum" : undefined)),
      );
      const shown = [...names].filter((_, axis) => axis !== summed);
      const [across, up = [1]] = axes.map(({ coordinates }, axis) =>
        [...coordinates].map((k) => Math.exp(-((k - CENTRES[shown[axis]]) ** 2))),
      );
      const integrated = summed === undefined ? 1 : Math.sqrt(Math.PI);
      const errors = up.flatMap((b, row) =>
        across.map((a, column) => Math.abs(values[row * across.length + column] - integrated * a * b)),
      );
      expect(Math.max(...errors)).toBeLessThan(1e-8);
    }
  });

  test("and keeps the mass when wavenumbers are binned", async () => {
    const picture = await pictureOf(await resultOf({ x: box.x, y: box.y, intervals: 60 }, packet("xy")), {
      quantity: "spectrum",
    });
    const { axes, values } = createSpectrum(picture, 20)("u", 0, [undefined, undefined]);
    const cell = axes.reduce((area, { coordinates }) => area * (coordinates[1] - coordinates[0]), 1);
    expect(values.length).toBe(400);
    expect(cell * values.reduce((sum, value) => sum + value)).toBeCloseTo(Math.PI, 8);
  });
});

test("a spectrum is shown where it is above the foot of its scale, and a wide one whole", async () => {
  const windowOf = async (intervals, options) => {
    const path = await resultOf({ x: [-10, 10], intervals }, "exp(-x^2/2+2*i*x)");
    return closeUp(await pictureOf(path, { quantity: "spectrum", ...options }), [0]).window.x;
  };
  // exp(-(k-2)^2) falls to 1e-6 at 3.72 from its centre, and to 1e-12 at 5.26. A mode is 0.31 from the next.
  for (const [intervals, range, reach] of [
    [1024, undefined, 3.72],
    [2 ** 17, undefined, 3.72],
    [1024, [1e-12, 1], 5.26],
  ]) {
    const [from, to] = await windowOf(intervals, { range });
    for (const beyond of [2 - from - reach, to - 2 - reach]) expect([beyond > 0, beyond < 1.2]).toEqual([true, true]);
  }
  expect(await windowOf(24, { range: [1e-30, 1] })).toEqual([
    expect.closeTo(-1.2 * Math.PI),
    expect.closeTo(1.1 * Math.PI),
  ]);
});

describe("resampling", () => {
  const line = (coordinates, value) => ({
    axes: [{ label: "x", from: 0, to: 1, coordinates }],
    parts: 1,
    values: coordinates.map(value),
  });

  test("follows unevenly spaced points", () => {
    const samples = line(Float64Array.of(0, 0.1, 0.15, 0.7, 1), (x) => 3 * x);
    for (const [pixel, value] of resampleRows(samples, 50).entries()) {
      expect(value).toBeCloseTo(3 * pixelCentre(samples.axes[0], pixel, 50), 12);
    }
  });

  test("averages fringes that are finer than a pixel, and a curve keeps its peak", () => {
    const x = Float64Array.from({ length: 10001 }, (_, index) => index / 10000);
    for (const value of resampleRows(
      line(x, (_, index) => index % 2),
      100,
    ))
      expect(value).toBeCloseTo(0.5, 1.5);
    const points = outline(
      x,
      x.map((_, index) => (index === 1237 ? 9 : 0)),
      100,
    );
    expect(points.length).toBeLessThanOrEqual(100);
    expect(points).toContainEqual([0.1237, 9]);
  });
});

describe("charts", () => {
  test("numbers are typeset", () => {
    expect([-0.25, 2e-5, 1e8, 0.1 + 0.2].map((value) => typeset(value))).toEqual(["−0.25", "2×10⁻⁵", "10⁸", "0.3"]);
    expect(logTicks([5e-7, 2e-4]).labels).toEqual(["10⁻⁶", "10⁻⁵", "10⁻⁴"]);
    expect(logTicks([0.409, 0.417]).labels).toEqual(["0.410", "0.412", "0.414", "0.416"]);
  });

  test("text stays text", async () => {
    const text = `</text><script>'"+datum.x}`;
    const series = [text, text].map((name) => ({ name, points: [[1, 1]] }));
    const svg = await renderSvg(lineFigure({ title: text, x: { label: text }, y: { label: text }, series }));
    expect(svg).not.toContain("<script");
    expect(svg.split(`>&lt;/text&gt;&lt;script&gt;'"+datum.x}<`).length - 1).toBe(5);
  });

  test("are saved even with nothing to show", async () => {
    const [line, bars] = ["new/line.png", "bars.png"].map((name) => join(temporaryFolder(), name));
    const x = { label: "x", log: true };
    await saveLineChart(line, { title: "a\u0001b", x, y: x, series: [{ name: "none", points: [[0, Number.NaN]] }] });
    await saveBarChart(bars, { title: "", x: { label: "x" }, bars: [{ label: "none", value: 0 }] });
    for (const path of [line, bars]) expect(readFileSync(path).toString("latin1", 1, 4)).toBe("PNG");
  });
});
