// The exact flow of i u_t = W u, where W is a function of the density.
import type { Complex } from "../complex.js";
import { density, type Real, times } from "../fields/algebra.js";
import { type ComplexField, type Level, segmentAddress } from "../fields/field.js";
import { add, divide, exp, memoized, multiply, negate, rowInput, subtract } from "../fields/formulas/graph.js";
import { scratchRow } from "../fields/formulas/places.js";
import { powersOf } from "../fields/formulas/powers.js";
import { variesAlongRows } from "../fields/formulas/schedule.js";
import type { Effect } from "../fields/formulas/statement.js";
import type { Mesh } from "../fields/mesh.js";
import { assign, type Statements } from "../fields/pass.js";

const GAUSS_NODES = [0.5 - Math.sqrt(3) / 6, 0.5 + Math.sqrt(3) / 6];

/** Splits a sum into what varies along a row and what does not, so that (x^2 + y^2)/2 needs no work per point. */
function separate(value: Real, mesh: Mesh): [varying: Real, uniform: Real] {
  const varies = variesAlongRows(mesh);
  const visit = memoized((node: Real): [Real, Real] => {
    if (typeof node === "number" || !varies(node)) return [0, node];
    if (node.kind !== "call") return [node, 0];
    const [a, b] = node.args;
    const each = (part: (index: number) => Real): [Real, Real] => [part(0), part(1)];
    if (node.primitive === "sum") return each((index) => add(visit(a)[index], visit(b)[index]));
    if (node.primitive === "difference") return each((index) => subtract(visit(a)[index], visit(b)[index]));
    if (node.primitive === "negate") return each((index) => negate(visit(a)[index]));
    const isScaled = (factor: Real): boolean => !varies(factor);
    if (node.primitive === "quotient" && isScaled(b)) return each((index) => divide(visit(a)[index], b));
    if (node.primitive === "product" && isScaled(b)) return each((index) => multiply(visit(a)[index], b));
    if (node.primitive === "product" && isScaled(a)) return each((index) => multiply(a, visit(b)[index]));
    return [node, 0];
  });
  return visit(value);
}

/** W = varying + uniform + perDensity |u_m|^2 + perOther |other|^2, for some of the components. */
interface Angle {
  u: Level;
  parts: [varying: Real, uniform: Real];
  perDensity: number;
  other?: ComplexField;
  perOther?: number;
}

/** u <- exp(-i s W) u. The parts of every W are worked out before any component turns. */
function turn(given: readonly Angle[], s: Real): Effect {
  return {
    kind: "effect",
    rows: given.map(({ parts }) => parts[0]),
    perRow: given.map(({ parts }) => parts[1]),
    numbers: [s],
    writes: given.flatMap(({ u }) => u),
    create(team, mesh) {
      const kernels = team.kernels("phase");
      const angles = scratchRow(team, mesh);
      return (segment, rows, numbers) => {
        for (let at = 0; at < given.length; at++) {
          const { u, perDensity, other, perOther = 0 } = given[at];
          for (let m = 0; m < u.length; m++) {
            kernels.turn(
              segmentAddress(u[m], segment),
              segment.count,
              rows[at],
              rows[given.length + at],
              -numbers[0],
              -numbers[0] * perDensity,
              other ? segmentAddress(other, segment) : 0,
              -numbers[0] * perOther,
              angles,
            );
          }
        }
      };
    },
  };
}

/** The kernel has u at hand, and can add the term of a cubic equation itself. */
function asCubic(value: Real, rho: Real): { constant: Real; slope: number } | undefined {
  const [constant, root = 0, slope = 0, ...higher] = powersOf(value, rho) ?? [];
  const isAffine = constant !== undefined && root === 0 && higher.length === 0;
  return isAffine && typeof slope === "number" ? { constant, slope } : undefined;
}

/** exp(s gain). An absorbing layer is a sum over the axes, and then no point needs an exponential of its own. */
const growthOf = (mesh: Mesh, gain: Real, s: Real): Real =>
  separate(gain, mesh)
    .map((term) => exp(multiply(term, s)))
    .reduce(multiply);

/**
 * Follows i u_t = W(rho) u for the time s. Only the real part of W may depend on rho. The flow is exact, except where
 * it does and there is an imaginary part too. The density then changes like exp(2 s Im W) under way, and the mean of W
 * comes from two Gauss points, which keeps order 4.
 */
export function phaseFlow(mesh: Mesh, u: Level, potential: (rho: Real) => Complex<Real>, s: Real): Statements {
  const probe = rowInput(0);
  const { re, im: gain } = potential(probe);
  const growth = (share: number): Real => growthOf(mesh, gain, multiply(share, s));
  const cubic = asCubic(re, probe);
  const isInKernel = cubic && (cubic.slope === 0 || (u.length === 1 && gain === 0));
  const underWay = (share: number): Real => potential(multiply(density(u), growth(2 * share))).re;
  const mean = gain === 0 ? potential(density(u)).re : divide(GAUSS_NODES.map(underWay).reduce(add), 2);
  const [w, perDensity] = isInKernel ? [cubic.constant, cubic.slope] : [mean, 0];
  return [
    re !== 0 && turn([{ u, parts: separate(w, mesh), perDensity }], s),
    gain !== 0 && assign(u, times(growth(1), u)),
  ];
}

/** The same with a W for each component m, of the densities of all. If any W is complex, none may depend on those. */
export function unlikePhaseFlow(
  mesh: Mesh,
  u: Level,
  potential: (m: number, densities: readonly Real[]) => Complex<Real>,
  s: Real,
): Statements {
  const [own, ofOther] = [rowInput(0), rowInput(1)];
  const densities = u.map((field) => density(field));
  const potentials = u.map((_, m) => potential(m, densities));
  const angles = u.flatMap((field, m): Angle[] => {
    const { re } = potentials[m];
    if (re === 0) return [];
    const n = (m + 1) % u.length;
    const first = asCubic(potential(m, densities.with(n, ofOther).with(m, own)).re, own);
    const second = first && asCubic(first.constant, ofOther);
    if (!second) return [{ u: [field], parts: separate(re, mesh), perDensity: 0 }];
    const other = second.slope === 0 ? undefined : u[n];
    return [
      { u: [field], parts: separate(second.constant, mesh), perDensity: first.slope, other, perOther: second.slope },
    ];
  });
  return [
    angles.length > 0 && turn(angles, s),
    potentials.map(({ im }, m) => im !== 0 && assign(u[m], times(growthOf(mesh, im, s), u[m]))),
  ];
}
