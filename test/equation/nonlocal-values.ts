import { createNonlocal } from "../../src/equation/nonlocal.js";
import { createLevel } from "../../src/fields/domain.js";
import { realField } from "../../src/fields/field.js";
import { lower } from "../../src/fields/formulas/lower.js";
import { gridMesh } from "../../src/fields/mesh.js";
import { assign, compilePass } from "../../src/fields/pass.js";
import { checkKernels } from "../../src/operators/spectral/check-kernels.js";
import { valuesOf } from "../operators/spectral/helpers.js";
import { problemWith } from "../problem/problems.js";
import { onOneThread } from "../support/team.js";

/** Updates all that is nonlocal for the initial fields of a problem, and gives its values by name. */
export async function nonlocalValues(settings, { t = 0, slope = false } = {}) {
  const problem = await problemWith(settings);
  const mesh = gridMesh(problem.axes);
  const { team, u, nonlocal, load, copies, copy } = onOneThread((team) => {
    const context = { team, problem, mesh, warn() {} };
    checkKernels(team, problem);
    const u = createLevel(context);
    const nonlocal = createNonlocal(context, u, { slope });
    const starts = problem.equation.components.map((name) => lower(problem.initial[name]));
    const named = Object.entries({ ...nonlocal.outputs, ...nonlocal.densities, slope: nonlocal.slope ?? 0 });
    const copies = named.map(([name, value]) => ({ name, value, field: realField(team, mesh) }));
    const copy = compilePass(context, () => copies.map(({ field, value }) => assign(field, value)));
    return { u, nonlocal, load: compilePass(context, () => assign(u, starts)), copies, copy };
  });
  // Twice, so that anything left over from the first time shows.
  for (const time of [t + 1, t]) nonlocal.update(time, load.work());
  copy();
  const values = Object.fromEntries(copies.map(({ name, field }) => [name, valuesOf(team, field)]));
  return { ...values, axes: problem.axes, poissonEnergy: nonlocal.poisson?.energy(nonlocal.poisson.phi, u, t) };
}

/** The settings of a box with the given ends along each axis. */
export const boxOf = (ends, intervals, boundary = "periodic") => ({
  ...Object.fromEntries(ends.map((range, axis) => [`grid.${"xyz"[axis]}`, range])),
  "grid.intervals": intervals,
  "grid.boundary": boundary,
});

/** The coordinates of each point, in a field's order. */
export const pointsOf = (axes) =>
  axes.reduce(
    (points, { from, spacing, points: count }) =>
      Array.from({ length: count }, (_, j) => points.map((point) => [...point, from + j * spacing])).flat(),
    [[]],
  );
