import { createHash } from "node:crypto";
import { describe, expect, it } from "vitest";
import { chooseBackend } from "../../../src/backend/choose.js";
import { complexField, realField } from "../../../src/fields/field.js";
import { gridMesh } from "../../../src/fields/mesh.js";
import { createSpectralInvariants } from "../../../src/operators/spectral/invariants.js";
import { createRealSymbol } from "../../../src/operators/spectral/real-symbol.js";
import { createSpectral } from "../../../src/operators/spectral/spectral.js";
import { loneTeam } from "../../../src/parallel/team.js";
import { BACKENDS_HERE, needNative } from "../../support/backends.js";
import { axisOf, BOUNDARIES, noise, setValues, valuesOf } from "./helpers.js";

const [wasm, ...natives] = await Promise.all(BACKENDS_HERE.map(chooseBackend));

/** Every remainder of the widest vector, and short, odd, folded and awkward lengths. */
const LENGTHS = [4, 5, 6, 7, 9, 11, 32, 37, 48, 64, 66, 67, 68, 70, 72, 74, 76, 78, 100, 134, 256, 525, 1000];

const digest = (values) => createHash("sha256").update(Float64Array.from(values)).digest("hex");

/** What the transforms make of noise. The spare points of the rows hold NaN, which must not count. */
function resultsOn(backend, axes) {
  const team = loneTeam(backend, 2 ** 26);
  team.start();
  const mesh = gridMesh(axes);
  const [u, real] = [complexField(team, mesh), realField(team, mesh)];
  for (const field of [u, real]) {
    team.doubles(field.address, (field.rows * field.stride) / 8).fill(NaN);
    setValues(team, field, noise((mesh.width * mesh.rows * field.pointBytes) / 8));
  }
  const spectral = createSpectral(team, axes);
  const invariants = createSpectralInvariants(spectral, (k) => 0.5 * k * k)([u]);
  for (const axis of axes.keys()) {
    const propagator = spectral.propagator(axis, (k) => k ** 4);
    propagator.setTime(0.7);
    spectral.pass([u], [u], propagator);
  }
  createRealSymbol(team, axes, (_, k) => k * k).solve(real, real);
  const values = [valuesOf(team, u), valuesOf(team, real), Object.values(invariants).flat()];
  expect(values.flat().every(Number.isFinite)).toBe(true);
  return values.map(digest);
}

describe.each(BOUNDARIES)("a %s axis gives the same bits on every back end", (boundary) => {
  const other = (index) => [5 + (index % 8), BOUNDARIES[index % 3]];
  it.for([
    ["alone", (line) => [line]],
    ["as x", (line, index) => [line, other(index)]],
    ["as y", (line, index) => [other(index), line]],
    ["as z", (line, index) => [other(index + 1), [4, BOUNDARIES[index % 3]], line]],
  ])("%s", ([, gridOf], context) => {
    needNative(context);
    for (const [index, intervals] of LENGTHS.entries()) {
      const grid = gridOf([intervals, boundary], index);
      const axes = grid.map(([n, kind], axis) => axisOf(n, kind, axis));
      const expected = resultsOn(wasm, axes);
      for (const backend of natives) expect(resultsOn(backend, axes), `${backend.name}, ${grid}`).toEqual(expected);
    }
  });
});
