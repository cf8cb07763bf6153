import { rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { evaluate } from "../../src/problem/formula/evaluate.js";
import { check } from "../../src/run/check.js";
import { loadRunFile, prepare } from "../../src/run/prepare.js";
import { resume } from "../../src/run/resume.js";
import { groundState, run } from "../../src/run/run.js";
import { readCheckpoint } from "../../src/storage/read-checkpoint.js";
import { converge } from "../../src/studies/converge.js";
import { fingerprintOf } from "../../src/studies/sweep/records.js";
import { firstOfEach } from "../schemes/cases.js";
import { expectSameOnThreads } from "../schemes/invariance.js";
import { contentsOf, saveRunFile } from "../support/run-files.js";
import { maxDifference, solve } from "../support/solve.js";
import { evenly, npy, startOf, tableOf } from "./data.js";
import { folder, problemWith, refusal, save } from "./problems.js";

const BY_SCHEME = firstOfEach(({ scheme }) => scheme);
const LINE = { x: [0, 5], intervals: 5 };
const PLANE = { x: [-1, 2], y: [0, 1], intervals: [6, 5], boundary: "dirichlet" };
const onPlane = (f) => evenly(0, 1, 6).flatMap((y) => evenly(-1, 2, 7).map((x) => f(x, y)));

describe("an input", () => {
  test.for(["crank-nicolson", "galerkin"])("stands for its formula in every place, in %s", async (scheme) => {
    const inputs = {
      a: {
        file: npy(
          "a.npy",
          [6, 7],
          onPlane((x, y) => x * x * y + 1),
        ),
      },
    };
    const runFileWith = (a) => ({
      parameters: { twice: `2*${a}` },
      grid: PLANE,
      equation: { kinetic: 1, potential: "twice*cos(t)", source: `i*${a}` },
      initial: { u: `normalize(${a}*exp(i*x))` },
      walls: scheme === "galerkin" ? {} : { u: `${a}*(1 + t)` },
      exact: { u: a },
      time: { end: 0.1, steps: 3 },
      method: { scheme },
    });
    const [fromFile, written] = [await solve({ ...runFileWith("a"), inputs }), await solve(runFileWith("(x^2*y + 1)"))];
    expect(maxDifference(fromFile.fields.u, written.fields.u)).toBeLessThan(1e-9);
    expect(fromFile.summary.error.u.l2).toBeCloseTo(written.summary.error.u.l2, 9);
    expect(Object.keys(fromFile.warnings)).toEqual(Object.keys(written.warnings));
  });

  test("galerkin treats a potential's file alike, with or without the component's name", async () => {
    const potential = {
      file: npy(
        "V.npy",
        [6, 7],
        onPlane((x, y) => 9 * x * y),
      ),
    };
    const runFile = { grid: PLANE, initial: { u: 1 }, time: { end: 0.1, steps: 1 }, method: { scheme: "galerkin" } };
    const fieldWith = async (potential) => (await solve({ ...runFile, equation: { kinetic: 1, potential } })).fields.u;
    expect(maxDifference(await fieldWith({ u: potential }), await fieldWith(potential))).toBe(0);
  });

  const inputs = { a: { file: save("complex.txt", "1+1j\n2\n3\n4j\n5\n") } };

  test("may be complex, and check names its file", async () => {
    const runFile = {
      inputs,
      grid: LINE,
      equation: { kinetic: 0 },
      initial: { u: "conj(a)*x" },
      time: { end: 1, steps: 1 },
    };
    expect(maxDifference((await startOf(runFile)).u, [0, 0, 2, 0, 6, 0, 0, -12, 20, 0])).toBe(0);
    expect((await check(runFile)).initial).toContain(`a = the values in ${inputs.a.file}`);
  });

  test.for([
    [{ "equation.kinetic": "a" }, /equation.kinetic: this formula cannot use a, which has a value for each point/],
    [{ "equation.dispersion": "k*rand()" }, /cannot use rand\(\)/],
    [{ parameters: { L: "abs(a)" }, "grid.x": [0, "L"] }, /through the parameter L/],
    [{ "equation.potential": "a > 0" }, /needs real values/],
    [{ "inputs.b": "b.csv" }, /inputs.b: expected a file, as in { file = "b.csv" }/],
    [{ "inputs.erf": inputs.a }, /built into formulas/],
    [{ "exact.u": "normalize(x)" }, /belongs under \[initial\]/],
  ])("%j is refused", async ([settings, message]) => {
    expect(await refusal(problemWith({ inputs, ...settings }))).toMatch(message);
  });

  test("gives the same bits on threads", async () => {
    await expectSameOnThreads(
      {
        inputs: {
          a: {
            file: npy(
              "threads.npy",
              [6, 7],
              onPlane((x, y) => Math.sin(x + y)),
            ),
          },
        },
        grid: PLANE,
        equation: { kinetic: 1, potential: "a*cos(t)" },
        initial: { u: "a*rand()" },
        time: { end: 0.1, steps: 3 },
      },
      [2],
    );
  });
});

describe("a run with files", () => {
  const write = () => {
    for (const [index, name] of ["start", "pump", "Va", "Vb"].entries())
      save(`${name}.txt`, evenly(1, 2 + index, 5).join("\n"));
    tableOf("ramp.csv", [0, 1, 2], (t) => t * t);
  };
  const runFile = {
    parameters: { shape: "start*exp(i*x)" },
    inputs: { start: { file: "start.txt" }, pump: { file: "pump.txt" } },
    tables: { ramp: { file: "ramp.csv" } },
    grid: LINE,
    equation: {
      hbar: 2,
      components: ["a", "b"],
      kinetic: 1,
      potential: { a: { file: "Va.txt" }, b: { file: "Vb.txt" } },
      nonlinearity: "pump*ramp(t)*rho",
    },
    initial: { a: "normalize(shape)", b: "randn()" },
    time: { end: 1, steps: 6 },
  };

  test("finds them beside its run file, and resumes without them", async () => {
    write();
    const path = saveRunFile(folder, runFile);
    const [whole, pieces] = ["whole.h5", "pieces.h5"].map((name) => join(folder, name));
    await run(path, { out: whole, threads: 1 });
    expect((await run(path, { out: pieces, threads: 1, signal: AbortSignal.abort() })).status).toBe("stopped");
    for (const name of ["start.txt", "pump.txt", "Va.txt", "Vb.txt", "ramp.csv"]) rmSync(join(folder, name));
    await resume(pieces, { threads: 1 });
    expect(await contentsOf(pieces)).toEqual(await contentsOf(whole));
  });

  test("resumes from its first checkpoint, which holds tables but no state", async () => {
    const tables = { bell: { file: tableOf("bell.csv", evenly(0, 5, 9), (x) => Math.exp(-x)) } };
    const initial = { u: "normalize(bell(x)*rand())" };
    const own = { tables, grid: LINE, equation: { kinetic: 1 }, initial, time: { end: 1, steps: 4 } };
    const [whole, cut] = ["unbroken.h5", "cut.h5"].map((name) => join(folder, name));
    await run(own, { out: whole, threads: 1 });
    function onProgress() {
      throw new Error("cut short");
    }
    await expect(run(own, { out: cut, threads: 1, onProgress })).rejects.toThrow("cut short");
    expect(Object.keys((await readCheckpoint(cut)).blocks)).toEqual(["input tables.bell"]);
    rmSync(tables.bell.file);
    await resume(cut, { threads: 1 });
    expect(await contentsOf(cut)).toEqual(await contentsOf(whole));
  });

  test("does not replace one of them with its result", async () => {
    write();
    const path = saveRunFile(folder, runFile);
    for (const name of ["pump.txt", "Vb.txt", "ramp.csv"])
      expect(await refusal(run(path, { out: join(folder, name) }))).toMatch(/is an input of this run/);
  });

  test("is another problem to a sweep if any of them changes", async () => {
    async function fingerprint(set = {}) {
      const loaded = loadRunFile(saveRunFile(folder, runFile), { set });
      return fingerprintOf(loaded, (await prepare(loaded, {})).problem);
    }
    write();
    const prints = [await fingerprint(), await fingerprint({ "tables.ramp.outside": 0 })];
    for (const name of ["start.txt", "pump.txt", "Vb.txt"]) {
      save(name, "9\n8\n7\n6\n5");
      prints.push(await fingerprint());
    }
    tableOf("ramp.csv", [0, 1, 2], (t) => t);
    expect(new Set([...prints, await fingerprint(), await fingerprint()]).size).toBe(6);
  });
});

describe("rand and randn", () => {
  const grid = { x: [0, 1], y: [-3, 4], intervals: [101, 99] };
  const meanOf = (values) => values.reduce((sum, value) => sum + value) / values.length;

  test("have their distributions, and each call is independent", async () => {
    const { re: product } = await startOf({ grid, initial: { u: "randn()*randn()" } });
    const { re: uniform } = await startOf({ grid, initial: { u: "rand()" } });
    const { re: normal } = await startOf({ grid, initial: { u: "randn()" } });
    expect(uniform.every((value) => value > 0 && value < 1)).toBe(true);
    // Within 4 standard errors, for 9999 points.
    for (const [values, mean, deviation] of [
      [uniform, 1 / 2, Math.sqrt(1 / 12)],
      [uniform.map((value, at) => (value - 0.5) * (uniform.at(at - 101) - 0.5)), 0, 1 / 12],
      [normal, 0, 1],
      [normal.map((value) => value ** 2), 1, Math.SQRT2],
      [normal.map((value) => value ** 4), 3, Math.sqrt(96)],
      [product, 0, 1],
    ])
      expect(Math.abs(meanOf(values) - mean)).toBeLessThan(0.04 * deviation);
  });

  test("follow the seed, and a parameter is one draw", async () => {
    const drawn = async (u, seed = 1) => [
      ...(await startOf({ seed, parameters: { r: "rand()" }, grid: LINE, initial: { u } })).re,
    ];
    expect(await drawn("1 + (r - r)")).toEqual([1, 1, 1, 1, 1]);
    expect(await drawn("2*rand()")).toEqual((await drawn("rand()")).map((value) => 2 * value));
    expect(new Set([...(await drawn("rand()")), ...(await drawn("rand()", 2)), ...(await drawn("r"))]).size).toBe(15);
  });

  test("are the same at one point as in the kernels", async () => {
    const runFile = {
      seed: 2 ** 40 + 1,
      grid: { ...PLANE, boundary: "neumann" },
      initial: { u: "rand() + i*randn()" },
    };
    const { initial } = await problemWith(runFile);
    const scalar = onPlane((x, y) => Object.values(evaluate(initial.u.tree, { x, y }))).flat();
    expect(maxDifference((await startOf(runFile)).u, scalar)).toBeLessThan(1e-14);
  });

  test("keep converge from refining space", async () => {
    const runFile = {
      grid: LINE,
      equation: { kinetic: 1, potential: "rand()" },
      initial: { u: 1 },
      time: { end: 0.1, steps: 2 },
    };
    expect(await refusal(converge(runFile, { refine: "space", out: folder }))).toMatch(
      /^equation.potential: .*rand\(\)/,
    );
  });
});

describe("normalize", () => {
  test.for(BY_SCHEME)("gives a mass of 1 in $scheme", async ({ runFile }) => {
    const { diagnostics } = await solve(runFile, {
      threads: 1,
      set: { "initial.u": "2*normalize(normalize(1) + 3*x^2)", "grid.boundary": runFile.grid.boundary },
    });
    expect(diagnostics.mass[0]).toBeCloseTo(4, 11);
  });

  test("leaves out walls where the field is 0", async () => {
    const { re } = await startOf({ grid: { ...LINE, boundary: "dirichlet" }, initial: { u: "normalize(x/x)" } });
    expect([...re]).toEqual([0, 0.5, 0.5, 0.5, 0.5, 0]);
  });

  test("refuses a field that is 0", async () => {
    expect(await refusal(startOf({ grid: LINE, initial: { u: "normalize(x > 9)" } }))).toMatch(
      /^initial.u: .*0 on the whole grid/,
    );
  });
});

describe("a snapshot", () => {
  const file = join(folder, "turning.h5");
  // u = exp(i t)
  beforeAll(() =>
    run({
      grid: LINE,
      equation: { kinetic: 0, potential: -1 },
      initial: { u: 1 },
      time: { end: 0.9, steps: 3 },
      output: { file, snapshots: 3 },
    }),
  );

  test.for([
    [{ time: "0.1*3" }, 0.3],
    [{ time: 0 }, 0],
    [{ index: 2 }, 0.6],
    [{ index: -4 }, 0],
    [{ time: 0.5 }, 0.6, /no snapshot at t = 0.5, so the nearest is used, at t = 0.6/],
  ])("is chosen by %j", async ([choice, t, warning]) => {
    const { inputs, warnings } = await problemWith({ "inputs.old": { file, ...choice } });
    expect(new Float64Array(inputs[0].buffer)[0]).toBeCloseTo(Math.cos(t), 13);
    expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
  });

  test("of several stationary states is by default the lowest", async () => {
    const states = join(folder, "states.h5");
    const trap = { grid: { x: [-6, 6], intervals: 24 }, equation: { kinetic: 0.5, potential: "x^2/2" } };
    await groundState({ ...trap, ground_state: { states: 2 } }, { out: states, threads: 1 });
    const energyOf = async (choice) =>
      (await startOf({ ...trap, initial: { u: { file: states, ...choice } } })).diagnostics.energy[0];
    expect(await energyOf({})).toBeCloseTo(0.5, 8);
    expect(await energyOf({ index: 1 })).toBeCloseTo(1.5, 8);
  });

  test.for(["False", "True"])("of a NumPy stack is chosen by its index (Fortran order: %s)", async (order) => {
    const { initial } = await problemWith({
      "initial.u": { file: npy("stack.npy", [2, 5], evenly(0, 9, 10), order), index: -1 },
    });
    expect([...new Float64Array(initial.u.buffer)]).toEqual(order === "True" ? [1, 3, 5, 7, 9] : [5, 6, 7, 8, 9]);
  });

  test.for([
    [() => ({ file, index: 4 }), /no snapshot 4. Give an index from 0 to 3, or from -4 to -1/],
    [() => ({ file, index: 1, time: 0 }), /time and index exclude each other/],
    [() => ({ file: npy("stack.npy", [2, 5], evenly(0, 9, 10)), time: 0 }), /no array t.*index/],
    [() => ({ file: npy("one.npy", [5], evenly(0, 4, 5)), index: 0 }), /no series of snapshots. Remove index/],
    [() => ({ file: save("one.txt", "1\n2\n3\n4\n5"), time: 0 }), /Remove time/],
  ])("that cannot be had is refused (%#)", async ([source, message]) => {
    expect(await refusal(problemWith({ "initial.u": source() }))).toMatch(message);
  });
});

describe("resample", () => {
  /** The largest difference between a resampled file and a formula. */
  async function errorOf(file, grid, formula) {
    const [read, written] = [
      await startOf({ grid, initial: { u: { file, resample: true } } }),
      await startOf({ grid, initial: { u: formula } }),
    ];
    return maxDifference(read.u, written.u);
  }

  const WAVES = "(exp(-3i*x) + cos(4*x))*(y^3 - y)";
  const file = join(folder, "waves.h5");
  const boundary = ["periodic", "neumann"];
  beforeAll(() =>
    run({
      grid: { x: [0, "2*pi"], y: [-1, 2], intervals: [8, 4], boundary },
      equation: { kinetic: 0 },
      initial: { u: WAVES },
      time: { end: 1, steps: 1 },
      output: { file },
    }),
  );

  test.for([
    { x: [0, "2*pi"], y: [-1, 2], intervals: [8, 4] },
    { x: [0, "2*pi"], y: [-1, 2], intervals: [34, 9] },
    { x: [-1, "2*pi - 1"], y: [0, 1.5], intervals: [5, 7] },
  ])("is Fourier's along a period, and cubic between walls: %j", async (grid) => {
    expect(await errorOf(file, { ...grid, boundary }, WAVES)).toBeLessThan(1e-13);
  });

  const [xs, ys] = [
    [3, 1.5, 0.25, 0, -1],
    [0, 0.1, 0.7, 1],
  ];
  const f = (x, y) => x ** 3 * y - y * y;
  const grid = { ...PLANE, boundary: "neumann" };

  test.for([
    ["a line for each point", grid, xs.flatMap((x) => ys.map((y) => `${x} ${y} ${f(x, y)}`))],
    ["named columns", grid, ["u,y,x", ...xs.flatMap((x) => ys.map((y) => [f(x, y), y, x]))]],
    ["a framed matrix", grid, [["", ...xs], ...ys.map((y) => [y, ...xs.map((x) => f(x, y))])]],
    ["two columns", { x: [0, 2], intervals: 7 }, xs.map((x) => [x, f(x, 2)])],
    ["two rows", { x: [0, 2], intervals: 7 }, [xs, xs.map((x) => f(x, 2))]],
  ])("takes uneven coordinates from %s", async ([, grid, lines]) => {
    expect(
      await errorOf(save("uneven.csv", lines.join("\n")), grid, grid.y ? "x^3*y - y^2" : "2*x^3 - 4"),
    ).toBeLessThan(1e-13);
  });

  test.for([
    [
      () => file,
      { x: [0, "2*pi"], y: [-1, 2.1], intervals: 8, boundary },
      /its y goes from -1 to 2.*never extrapolates/,
    ],
    [() => file, { x: [0, 7], y: [-1, 2], intervals: 8, boundary }, /never extrapolates.*period, 6.28/],
    [() => npy("bare.npy", [4], [1, 2, 3, 4]), LINE, /needs the coordinates of its 4 points along x/],
    [() => save("bare.txt", "1\n2\n3"), LINE, /needs the table's own coordinates/],
  ])("refuses what it cannot know (%#)", async ([path, grid, message]) => {
    expect(await refusal(errorOf(path(), grid, "1"))).toMatch(message);
  });
});
