import FFT from "fft.js";
import { describe, expect, it } from "vitest";
import { createLineTransform, createSharedTransform } from "../../../src/operators/spectral/line.js";
import { testTeam } from "../../support/team.js";
import { BOUNDARIES, distance, noise } from "./helpers.js";

const team = testTeam();
team.start();

function setUp(intervals, boundary, create = createLineTransform) {
  const line = create(team, { intervals, boundary });
  const [source, target, table] = [0, 1, 2].map(() => team.allocate(16 * line.points));
  const filter = line.createFilter(table);
  const view = (address) => team.doubles(address, 2 * line.points);
  const values = noise(2 * line.points, intervals);
  view(source).set(values);
  if (boundary === "dirichlet") values.fill(0, 0, 2).fill(0, 2 * intervals);
  return { line, source, target, table, filter, view, values };
}

/** One coefficient of the periodic, odd or even extension, by the definition. */
function directCoefficient(values, { period, points }, boundary, mode) {
  let [re, im] = [0, 0];
  for (let j = 0; j < period; j++) {
    const [at, sign] = j < points ? [j, 1] : [period - j, boundary === "dirichlet" ? -1 : 1];
    const angle = (-2 * Math.PI * ((j * mode) % period)) / period;
    re += sign * (values[2 * at] * Math.cos(angle) - values[2 * at + 1] * Math.sin(angle));
    im += sign * (values[2 * at] * Math.sin(angle) + values[2 * at + 1] * Math.cos(angle));
  }
  return [re, im];
}

function check(intervals, boundary, create) {
  const { line, source, target, table, filter, view, values } = setUp(intervals, boundary, create);
  const label = `${intervals} intervals`;
  const modes = Array.from({ length: line.points }, (_, position) => line.mode(position));
  expect(new Set(boundary === "periodic" ? modes : modes.map(Math.abs)).size, label).toBe(line.points);

  line.forward(target, source);
  const coefficients = view(target).slice();
  for (let position = 0; position < line.points; position += Math.ceil(line.points / (intervals > 5000 ? 7 : 61))) {
    const exact = directCoefficient(values, line, boundary, modes[position]);
    const error = (sign) =>
      distance(
        coefficients.subarray(2 * position, 2 * position + 2),
        exact.map((x) => sign * x),
      );
    const best = boundary === "periodic" ? error(1) : Math.min(error(1), error(-1));
    expect(best, label).toBeLessThan(2e-15 * (intervals + 4));
  }

  const scaled = (address) => view(address).map((value) => value / line.period);
  line.inverse(target, target);
  expect(distance(scaled(target), values), label).toBeLessThan(3e-15);

  modes.forEach((mode, position) => {
    const [re, im] = [Math.cos(mode * mode), Math.sin(mode * mode)];
    const [a, b] = coefficients.subarray(2 * position);
    view(table).set([re, im], 2 * position);
    view(target).set([a * re - b * im, a * im + b * re], 2 * position);
  });
  line.inverse(target, target);
  filter.prepare(false);
  filter.apply(source, source);
  expect(distance(scaled(source), scaled(target)), label).toBeLessThan(4e-15);
}

describe.each(BOUNDARIES)("the %s transform", (boundary) => {
  it("agrees with the direct sum, inverts and filters, at every short length", () => {
    for (let intervals = 1; intervals <= 130; intervals++) check(intervals, boundary);
  });

  it.each([256, 343, 625, 1000, 1009, 1024, 2018, 2520, 4096])("does so on %i intervals", (intervals) => {
    check(intervals, boundary);
  });

  it.each([100, 32771, 65536, 70000])("does so as a collective on %i intervals", (intervals) => {
    check(intervals, boundary, createSharedTransform);
  });
});

it.each([4, 32, 512, 2048, 8192, 65536])("agrees with fft.js on %i points", (points) => {
  const { line, source, view, values } = setUp(points, "periodic", createSharedTransform);
  const reference = new Float64Array(2 * points);
  new FFT(points).transform(reference, values);
  line.forward(source, source);
  const permuted = values.map((_, at) => reference[2 * ((line.mode(at >> 1) + points) % points) + (at % 2)]);
  expect(distance(view(source), permuted)).toBeLessThan(3e-15 * Math.sqrt(points) * Math.log2(points));
});
