import { inputError } from "../../errors.js";
import { wavenumberBindings, wavenumberNodes, waveVector } from "../../operators/spectral/modes.js";
import type { Team } from "../../parallel/team.js";
import { distinctTerms } from "../../problem/components.js";
import type { Formula, ZeroWall } from "../../problem/formula/expression.js";
import { summandsOf } from "../../problem/formula/linearity.js";
import { call, realNumber } from "../../problem/formula/nodes.js";
import { densityOf, isComputed, isDensity, usesAny, variablesOf } from "../../problem/formula/variables.js";
import type { Axis, AxisName, FieldSource, Problem } from "../../problem/problem.js";
import { zeroWallsOf } from "../../problem/zero-walls.js";
import { formatNumber } from "../../units.js";
import { dividedMesh, forEachSegment, indexOfRow, type Mesh, meshOf } from "../mesh.js";
import { dirichletWalls } from "../walls.js";
import { add, coordinate, square } from "./graph.js";
import { type Bindings, lower } from "./lower.js";
import { compile } from "./program.js";

const GENERAL_ADVICE =
  "Look for a division by zero, an overflow, or the root or logarithm of a negative number. " +
  '"condition ? a : b" can give such points another value.';

const DENSITY_ADVICE =
  "It must be finite for the initial density, also where that is 0. " +
  'Give a logarithm or a divisor a floor far below the density, as in "log(rho + 1e-30)".';

/** For a formula of t alone. */
const ANYWHERE = meshOf([{ name: "x", count: 1, coordinate: () => 0, weight: () => 1 }]);

/** A value on one of the `walls` is that of the point beside it. */
function describePoint(mesh: Mesh, point: number, walls: readonly ZeroWall[]): string[] {
  const row = Math.floor(point / mesh.width);
  const coordinates = mesh.axes.map(({ name, coordinate }, axis) => {
    const index = axis === 0 ? point % mesh.width : indexOfRow(mesh, row, axis);
    const wall = walls.find((each) => each.name === name && each.at === coordinate(index));
    return `${name} = ${formatNumber(wall?.beside ?? coordinate(index), 10)}`;
  });
  return coordinates.sort();
}

/** At set-up, refuses a formula that is not finite somewhere on the mesh. */
function requireFinite(
  team: Team,
  mesh: Mesh,
  formula: Formula,
  times: readonly number[],
  bindings: Bindings = {},
): void {
  const { firstNonFinite } = team.kernels("formula");
  const { re, im } = lower(formula, bindings);
  const program = compile(team, mesh, im === 0 ? [re] : [re, im], { once: true });
  const walls = formula.zeroWalls ?? [];
  const isTimed = formula.variables.includes("t");

  function check(t: number): void {
    let first = Number.POSITIVE_INFINITY;
    forEachSegment(team, mesh, (segment) => {
      if (Number.isFinite(first)) return;
      for (const values of program.run(segment, t)) {
        const index = firstNonFinite(values, segment.count);
        if (index >= 0) first = Math.min(first, segment.row * mesh.width + segment.start + index);
      }
    });
    first = -team.max(-first);
    if (!Number.isFinite(first)) return;
    const point = mesh === ANYWHERE ? [] : describePoint(mesh, first, walls);
    const place = [...point, ...(isTimed ? [`t = ${t}`] : [])].join(", ");
    const advice = formula.variables.some(isDensity) ? DENSITY_ADVICE : GENERAL_ADVICE;
    throw inputError(formula.key, `"${formula.text}" is not finite at ${place}. ${advice}`);
  }

  team.setUp(() => {
    for (const t of isTimed ? times : times.slice(0, 1)) check(t);
  });
}

/** The components and their densities, as formulas name them. */
function stateOf(components: readonly string[], sources: readonly (FieldSource | undefined)[]): Bindings {
  const values = sources.map((source) => lower(source));
  const densities = values.map(({ re, im }) => add(square(re), square(im)));
  const named = components.flatMap((name, m) => [
    [densityOf(name), densities[m]],
    ...(isComputed(name) ? [[name, values[m]]] : []),
  ]);
  return { ...Object.fromEntries(named), rho: densities.reduce(add, 0) };
}

/** The wave vectors of a transform, as a mesh and the values of their names on it. */
function wavesOf(axes: readonly Axis[]): { mesh: Mesh; bindings: Bindings } {
  const nodes = axes.map((axis) => {
    const period = axis.boundary === "periodic" ? axis.intervals : 2 * axis.intervals;
    const k = (index: number): number => (2 * Math.PI * (index - Math.floor(period / 2))) / (period * axis.spacing);
    return wavenumberNodes(axis, period, k);
  });
  if (axes.length > 1) return { mesh: dividedMesh(nodes), bindings: wavenumberBindings(waveVector(axes)) };
  return { mesh: meshOf([{ ...nodes[0], name: "k" as AxisName }]), bindings: { k: coordinate("k") } };
}

/** The terms of a formula that read nothing but the coordinates, t and what is bound. */
function knownPartOf(formula: Formula, bindings: Bindings): Formula {
  const unknown = formula.variables.filter((name) => isComputed(name) && bindings[name] === undefined);
  if (unknown.length === 0) return formula;
  const terms = summandsOf(formula.tree, unknown).filter((term) => !usesAny(term, unknown));
  const tree = terms.reduce((sum, term) => call("add", sum, term), realNumber(0));
  return { ...formula, tree, variables: [...variablesOf(tree)] };
}

/** A factory whose set-up throws an `inputError` for the first formula that is not finite where it will be used. */
export function checkFormulas(team: Team, mesh: Mesh, { axes, equation, initial, exact, walls, time }: Problem): void {
  const { start } = time;
  const end = time.kind === "ground-state" ? start : time.end;
  const wallMeshes = dirichletWalls(axes).map((wall) => wall.mesh);

  // The walls' own values replace those of the initial components.
  const zeroWalls = zeroWallsOf({ axes, walls: {} });
  const starts = Object.entries(initial).map(([name, source]) => {
    const isReplaced = source.kind === "formula" && equation.components.includes(name);
    return [name, isReplaced ? { ...source, zeroWalls } : source] as const;
  });
  for (const [, source] of starts) {
    if (source.kind === "formula") requireFinite(team, mesh, source, [start]);
  }
  const noises = Object.fromEntries((equation.noises ?? []).map(({ name }) => [name, 1]));
  function check(formula: Formula, on: Mesh, times: readonly number[], given: Bindings = {}): void {
    const bindings = { ...noises, ...given };
    requireFinite(team, on, knownPartOf(formula, bindings), times, bindings);
  }

  const { components, byComponent, rotation, vectorPotential = [], steepening = [], poisson } = equation;
  const { kernels = [], rates = [] } = equation;
  const [potentials, sources] = [distinctTerms(equation, "potential"), distinctTerms(equation, "source")];
  for (const source of [...potentials, ...sources, ...vectorPotential]) {
    if (source.kind === "formula") check(source, mesh, [start, end]);
  }
  for (const coefficient of [...distinctTerms(equation, "kinetic"), rotation, ...steepening, poisson?.coupling]) {
    if (typeof coefficient === "object") check(coefficient, ANYWHERE, [start, end]);
  }
  const couplings = byComponent.flatMap(({ spectralCouplings = [] }) => spectralCouplings.map(({ symbol }) => symbol));
  for (const symbol of [...distinctTerms(equation, "dispersion"), ...couplings]) {
    const waves = wavesOf(axes);
    check(symbol, waves.mesh, [start, end], waves.bindings);
  }
  for (const formula of Object.values(exact)) requireFinite(team, mesh, formula, [end]);
  for (const formula of Object.values(walls)) {
    for (const wall of wallMeshes) requireFinite(team, wall, formula, [start, end]);
  }

  if (!components.every((name) => Object.hasOwn(initial, name))) return;
  const first = Object.fromEntries(starts);
  const fields = rates
    .filter(({ name }) => Object.hasOwn(first, name))
    .map(({ name }) => [name, lower(first[name]).re]);
  const state = {
    ...Object.fromEntries(fields),
    ...stateOf(
      components,
      components.map((name) => first[name]),
    ),
  };
  const nonlinearities = distinctTerms(equation, "nonlinearity");
  const others = [
    ...distinctTerms(equation, "coupling"),
    ...kernels.map(({ of }) => of),
    ...rates.map(({ rate }) => rate),
  ];
  for (const formula of [...nonlinearities, ...others]) check(formula, mesh, [start], state);
  const onWalls = stateOf(
    components,
    components.map((name) => (Object.hasOwn(walls, name) ? walls[name] : undefined)),
  );
  for (const formula of nonlinearities) for (const wall of wallMeshes) check(formula, wall, [start], onWalls);
}
