import type { Address } from "../backend/memory.js";
import { REAL_BYTES } from "../fields/field.js";
import {
  add,
  divide,
  exp,
  memoized,
  multiply,
  negate,
  type Real,
  rowInput,
  scalarInput,
  subtract,
} from "../fields/formulas/graph.js";
import { lower } from "../fields/formulas/lower.js";
import { constantPolynomial, powersOf } from "../fields/formulas/powers.js";
import { compile, scratchRow } from "../fields/formulas/program.js";
import { variesAlongRows } from "../fields/formulas/schedule.js";
import type { Mesh, Segment } from "../fields/mesh.js";
import type { Team } from "../parallel/team.js";
import type { Equation } from "../problem/problem.js";

/**
 * Follows i u_t = (V(t) + g(rho) + extra) u on a segment for the time s, with t frozen. `u` holds the address of each
 * component's first point. `extra` is a real row; `rho`, if given, stands in for the components' own density.
 */
type PhaseFlow = (
  u: readonly Address[],
  segment: Segment,
  t: number,
  s: number,
  extra?: Address,
  rho?: Address,
) => void;

const DENSITY = rowInput(0);
const DURATION = scalarInput(1);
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

/**
 * The flow is exact, except where a complex V meets g. The density then decays like exp(2 s Im V) under way, and the
 * mean of g comes from two Gauss points, which keeps order 4. `part` can restrict V to one of its parts.
 */
export function createPhaseFlow(
  team: Team,
  mesh: Mesh,
  { potential, nonlinearity }: Pick<Equation, "potential" | "nonlinearity">,
  part: "whole" | "real" | "imaginary" = "whole",
): PhaseFlow {
  const { combine, density } = team.kernels("vector");
  const { damp, turn } = team.kernels("phase");
  const [ownDensity, total, angles] = [scratchRow(team, mesh), scratchRow(team, mesh), scratchRow(team, mesh)];

  const { re, im } = lower(potential);
  const realPotential = part === "imaginary" ? 0 : re;
  const gain = part === "real" ? 0 : im;
  const g = (rho: Real): Real => lower(nonlinearity, { rho }).re;
  // exp(times s Im V). An absorbing layer is a sum over the axes, and then no point needs an exponential of its own.
  const growth = (times: number): Real =>
    separate(gain, mesh)
      .map((term) => exp(multiply(term, multiply(times, DURATION))))
      .reduce(multiply);
  const gUnderWay = (share: number): Real => g(multiply(DENSITY, growth(2 * share)));
  const polynomial = constantPolynomial(powersOf(g(DENSITY), DENSITY)) ?? [];
  // The term c1 rho of a cubic g is left to the kernel, which has u at hand.
  const isCubic = polynomial.length === 1 || (polynomial.length === 2 && gain === 0);
  const [c0, c1 = 0] = isCubic ? polynomial : [];
  const meanG = isCubic ? c0 : gain === 0 ? g(DENSITY) : divide(GAUSS_NODES.map(gUnderWay).reduce(add), 2);

  const [varying, uniform] = separate(realPotential, mesh);
  const damping = gain === 0 ? [] : [growth(1)];
  const outputs = [isCubic ? varying : add(varying, meanG), ...damping];
  const program = compile(team, mesh, outputs, { uniform: [isCubic ? add(uniform, meanG) : uniform] });

  function sumDensity(u: readonly Address[], count: number): Address {
    for (let index = 0; index < u.length; index++) density(ownDensity, u[index], count, index > 0);
    return ownDensity;
  }

  return (u, segment, t, s, extra = 0, givenDensity = 0) => {
    const { count } = segment;
    const isInKernel = isCubic && (c1 === 0 || (u.length === 1 && givenDensity === 0));
    const rho = isInKernel ? 0 : givenDensity || sumDensity(u, count);
    program.rows[0] = rho;
    program.scalars[1] = s;
    const results = program.run(segment, t);
    let w = results[0];
    if (isCubic && !isInKernel) {
      combine(total, 1, w, c1, rho, count * REAL_BYTES);
      w = total;
    }
    if (extra !== 0) {
      combine(total, 1, w, 1, extra, count * REAL_BYTES);
      w = total;
    }
    for (const component of u) {
      turn(component, count, w, results[outputs.length], -s, isInKernel ? -s * c1 : 0, angles);
      if (gain !== 0) damp(component, count, results[1]);
    }
  };
}
