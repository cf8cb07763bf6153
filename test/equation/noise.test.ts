import { describe, expect, test } from "vitest";
import { chooseBackend } from "../../src/backend/choose.js";
import { createNoise } from "../../src/equation/noise.js";
import { complexField, rowValues } from "../../src/fields/field.js";
import { gridMesh } from "../../src/fields/mesh.js";
import { assign, compilePass } from "../../src/fields/pass.js";
import { startAlone } from "../../src/parallel/team.js";
import { streamNamed } from "../../src/problem/formula/random.js";
import { BACKENDS_HERE } from "../support/backends.js";
import { BACKEND } from "../support/team.js";

/** Threefry-2x64-20, as its paper has it. */
function threefry(counter, key) {
  const word = (value) => BigInt.asUintN(64, value);
  const keys = [...key, key[0] ^ key[1] ^ 0x1bd11bdaa9fc1a22n];
  let [a, b] = [word(counter[0] + keys[0]), word(counter[1] + keys[1])];
  for (let round = 1; round <= 20; round++) {
    const bits = [16n, 42n, 12n, 31n, 16n, 32n, 24n, 21n][(round - 1) % 8];
    a = word(a + b);
    b = word((b << bits) | (b >> (64n - bits))) ^ a;
    const group = round / 4;
    if (round % 4 === 0) [a, b] = [word(a + keys[group % 3]), word(b + keys[(group + 1) % 3] + BigInt(group))];
  }
  return [a, b];
}

function normalPair(point, step, seed, name) {
  const words = threefry([point, step].map(BigInt), [seed, streamNamed(`noise.${name}`)].map(BigInt));
  const [u, v] = words.map((word) => (Number(word >> 12n) + 0.5) / 2 ** 52);
  return [Math.cos, Math.sin].map((part) => Math.sqrt(-2 * Math.log(u)) * part(2 * Math.PI * v));
}

const axis = (name, intervals, boundary) => {
  const points = boundary === "periodic" ? intervals : intervals + 1;
  return { name, from: -1, to: 2, intervals, points, spacing: 3 / intervals, boundary };
};

/** The noise's values, as [re, im] for each point. */
function drawn({ axes, step = 7, dt = 0.01, seed = 5, backend = BACKEND, isStored = true, ...kind }) {
  const mesh = gridMesh(axes);
  const problem = { seed, equation: { noises: [{ name: "eta", complex: true, spatial: true, ...kind }] } };
  const { team, noise, field, copy } = startAlone(backend, (team) => {
    const noise = createNoise({ team, mesh, problem }, { isStored });
    const field = complexField(team, mesh);
    return { noise, field, copy: compilePass({ team, mesh }, () => assign(field, noise.bindings.eta)) };
  });
  for (const index of [0, step]) {
    noise.draw(index, dt);
    copy();
  }
  const rows = Array.from({ length: mesh.rows }, (_, row) => rowValues(team, field, row));
  const values = rows.flatMap((row) => Array.from({ length: mesh.width }, (_, at) => [row[2 * at], row[2 * at + 1]]));
  return { mesh, values, number: noise.numbers.eta };
}

describe("noise", () => {
  test("the reference generator gives the known answers of Random123", () => {
    const ones = 2n ** 64n - 1n;
    expect(threefry([0n, 0n], [0n, 0n])).toEqual([0xc2b6e3a8c2c69865n, 0x6f81ed42f350084dn]);
    expect(threefry([ones, ones], [ones, ones])).toEqual([0xe02cb7c4d95d277an, 0xd06633d0893b8b68n]);
    expect(threefry([0x243f6a8885a308d3n, 0x13198a2e03707344n], [0xa4093822299f31d0n, 0x082efa98ec4e6c89n])).toEqual([
      0x263c7d30bb0f0af1n,
      0x56be8361d3311526n,
    ]);
  });

  const GRIDS = [
    [axis("x", 1400, "neumann")],
    [axis("x", 6, "neumann"), axis("y", 5, "periodic"), axis("z", 3, "neumann")],
  ];

  test.for(GRIDS.flatMap((axes) => [true, false].map((complex) => ({ axes, complex }))))(
    "each point has its own block, scaled by its weight, on every back end (%#)",
    async (given) => {
      const [step, seed] = [2 ** 40 + 3, 2 ** 50 + 1];
      const { mesh, values } = drawn({ ...given, step, seed, dt: -0.01 });
      for (const [point, value] of values.entries()) {
        let [rest, volume] = [point, 1];
        for (const { count, weight } of mesh.axes)
          [rest, volume] = [Math.floor(rest / count), volume * weight(rest % count)];
        const expected = given.complex
          ? normalPair(point, step, seed, "eta").map((part) => part * Math.SQRT1_2)
          : [normalPair(Math.floor(point / 2), step, seed, "eta")[point % 2], 0];
        for (const part of [0, 1]) expect(value[part] * Math.sqrt(0.01 * volume)).toBeCloseTo(expected[part], 13);
      }
      for (const name of BACKENDS_HERE) {
        const backend = await chooseBackend(name);
        expect(drawn({ ...given, step, seed, backend, isStored: false }).values).toEqual(values);
      }
    },
  );

  test("a complex noise has the moments of a circular Gaussian", () => {
    const count = 40_000;
    const { values } = drawn({ axes: [axis("x", count, "periodic")], dt: count / 3 });
    const expectMean = (of, mean, deviation) =>
      expect(Math.abs(values.reduce((sum, value) => sum + of(...value), 0) / count - mean)).toBeLessThan(
        (4 * deviation) / Math.sqrt(count),
      );
    expectMean((re) => re, 0, Math.SQRT1_2);
    expectMean((re, im) => re * re + im * im, 1, 1);
    expectMean((re, im) => re * re - im * im, 0, 1);
    expectMean((re, im) => re * im, 0, 0.5);
    expectMean((re, im) => (re * re + im * im) ** 2, 2, Math.sqrt(20));
  });

  test.for([true, false])("one that is not spatial is one number (complex: %s)", (complex) => {
    const { values, number } = drawn({ axes: GRIDS[1], complex, spatial: false });
    const [re, im] = normalPair(0, 7, 5, "eta").map((part) => 10 * part * (complex ? Math.SQRT1_2 : 1));
    expect(number.re).toBeCloseTo(re, 12);
    expect(number.im).toBeCloseTo(complex ? im : 0, 12);
    for (const value of values) expect(value).toEqual([number.re, number.im]);
  });
});
