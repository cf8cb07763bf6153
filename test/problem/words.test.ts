import { expect, test } from "vitest";
import { askedBackend } from "../../src/backend/choose.js";
import { readRunFile } from "../../src/problem/read-run-file.js";
import { selectScheme } from "../../src/schemes/select.js";
import { problemWith, refusal, save } from "./problems.js";

test("words may be written in any case", async () => {
  const { axes, equation } = await problemWith({
    "grid.y": [0, 1],
    "grid.boundary": ["PERIODIC", "Neumann"],
    "equation.poisson": { coupling: 1, boundary: "Dirichlet" },
  });
  expect(axes.map(({ boundary }) => boundary)).toEqual(["periodic", "neumann"]);
  expect(equation.poisson.boundary).toEqual(["dirichlet", "dirichlet"]);
  expect(askedBackend("WASM")).toBe("wasm");
});

test("so may a scheme, its options and exact walls, unless a parameter has that name", async () => {
  const walls = { "grid.boundary": "dirichlet", "exact.u": "x + 1", "walls.u": "Exact" };
  const problem = await problemWith({ ...walls, "method.scheme": "Crank-Nicolson", "method.space": "COMPACT" });
  expect(selectScheme(problem)).toMatchObject({
    scheme: { name: "crank-nicolson" },
    plan: { options: { space: "compact" } },
  });
  expect(problem.walls.u.text).toBe("x + 1");
  expect((await problemWith({ ...walls, "parameters.Exact": 2 })).walls.u.text).toBe("Exact");
});

test("a title in a legacy code page gets a warning, and does not block a run", async () => {
  const { title } = readRunFile(save("old.toml", Buffer.from('title = "Schrödinger"', "latin1")));
  expect(await problemWith({ title })).toMatchObject({
    title: "Schr\ufffddinger",
    warnings: [expect.stringMatching(/^title: .*UTF-8/)],
  });
});

test.each([
  ["[parameters]\nλ = 2", /line 2: .*name .* in quotes, as in "λ" = 2/],
  ["parameters.ω0 = 2.5", /as in "ω0" = 2/],
  ["parameters = { a = 1, Δ = 2 }", /as in "Δ" = 2/],
  ['[parameters]\n"λ" = 2*π', /Put a formula or a word in quotes/],
  [Buffer.from("[parameters]\nµ = 2", "latin1"), /legacy code page/],
])("advises on %j", async (text, advice) => {
  expect(await refusal(() => readRunFile(save("names.toml", text)))).toMatch(advice);
});

test.each([
  [{ "grid.N": 64 }, /^grid.N: unknown key. Did you mean "intervals"/],
  [{ "grid.Nx": 64 }, /Did you mean "intervals"/],
  [{ "grid.dx": 0.1 }, /spacing follows from .*grid.intervals/],
  [{ "grid.L": 20 }, /two ends/],
  [{ "grid.q": 20 }, /Use one of: x, y, z, intervals/],
  [{ "equation.V": "x" }, /Did you mean "potential"/],
  [{ "equation.g": 1 }, /Did you mean "nonlinearity"/],
  [{ "time.T": 1 }, /Did you mean "end"/],
  [{ "time.Nt": 1 }, /Did you mean "steps"/],
  [{ "mesh.x": [0, 1] }, /Did you mean "grid"/],
  [{ "initial.u": { file: "u.nc", variable: "psi" } }, /Did you mean "dataset"/],
  [{ "method.integrator": "adi" }, /Did you mean "scheme"/],
  [{ "method.scheme": "rk4" }, /Did you mean "runge-kutta"/],
  [{ amp: 2 }, /^amp: unknown key. Did you mean "parameters.amp"/],
  [{ mass: 2 }, /Did you mean "parameters.mass"/],
  [{ "equation.amp": 2 }, /Did you mean "parameters.amp"/],
  [{ "grid.boundary": "absorbing" }, /^grid.boundary: .*absorbing layer .*equation.potential/],
  [{ "grid.boundary": ["PML"] }, /absorbing layer/],
  [{ "equation.absorber": 1 }, /absorbing layer/],
  [{ "grid.boundary": "hard wall" }, /Did you mean "dirichlet"/],
])("%j is pointed to what psigrid calls it", async (settings, advice) => {
  const typed = { "parameters.amp": 1, "parameters.mass": 1, "initial.u": "amp*mass", ...settings };
  if (typeof typed["initial.u"] !== "string") typed["equation.kinetic"] = "amp*mass";
  expect(await refusal(async () => selectScheme(await problemWith(typed)))).toMatch(advice);
});
