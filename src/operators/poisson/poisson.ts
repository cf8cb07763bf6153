// -Lap(Phi) = rho - c, as Phi = K^-1 rho - c T, where the torsion function T is the response to a source of 1.
// K is diagonal under the Fourier, sine and cosine transforms; only its eigenvalues tell the three kinds of space apart.
// In free space K^-1 is a convolution, and there is no background.
import { density, plus, times } from "../../fields/algebra.js";
import type { Domain } from "../../fields/domain.js";
import {
  bind,
  COMPLEX_BYTES,
  copyField,
  type Field,
  REAL_BYTES,
  type RealField,
  realField,
  standIn,
} from "../../fields/field.js";
import { gridMesh } from "../../fields/mesh.js";
import { assign, compilePass, integrate, type Work } from "../../fields/pass.js";
import { sweep } from "../../fields/work.js";
import { constantOf } from "../../problem/components.js";
import { evaluate } from "../../problem/formula/evaluate.js";
import type { Axis } from "../../problem/problem.js";
import { createRealSymbol, type RealHook } from "../spectral/real-symbol.js";
import { isMeanRemoved, type Warn, warnOfIdleBackground } from "./background.js";
import { copyAcross, poissonAxes } from "./boundary.js";
import { spreadConstant, spreadWalls } from "./compact-source.js";
import { eigenvalue, type Space } from "./eigenvalue.js";
import { createFreeSpace } from "./free-space.js";
import { addSeparable, torsionIntegral, torsionTerms } from "./torsion.js";

export { checkPoisson } from "./boundary.js";

/** All methods are collective, and keep no state. `phi` is a real field on the grid, and is not scaled by the coupling. */
export interface Poisson {
  solve(phi: Field, components: readonly Field[]): void;
  /** For any density: `fill` writes it into `phi`, a segment at a time. */
  solveDensity(phi: Field, fill: Work | undefined): void;
  /** (b_P/2) <Phi, rho - c_P>, in the form that the schemes conserve. `phi` must belong to the components. A b_P that varies needs t. */
  energy(phi: Field, components: readonly Field[], t?: number): number;
  /** Warns if a background was given that the mean density overrides. */
  checkBackground(components: readonly Field[]): void;
}

/** K^-1, in place on a field of the grid's shape. */
type Inverse = (phi: Field, hook?: RealHook) => void;

function createInverse(domain: Domain, space: Space): Inverse {
  const { team, problem } = domain;
  const axes = poissonAxes(problem);
  const symbol = createRealSymbol(team, axes, (axis, k) => eigenvalue(space, axes[axis], k));
  if (axes.every(({ points }, index) => points === problem.axes[index].points))
    return (phi, hook) => symbol.solve(phi, phi, 0, hook);
  const work = realField(team, gridMesh(axes));
  return (phi, hook) => {
    sweep(domain, hook?.before);
    copyAcross(team, work, axes, phi, problem.axes);
    symbol.solve(work, work);
    copyAcross(team, phi, problem.axes, work, axes);
    sweep(domain, hook?.after);
  };
}

/** The background's potential -c T, and <-c T, -c>, with the constant as the space sees it. */
function createBackground(
  domain: Domain,
  space: Space,
  invert: Inverse,
  c: number,
): { potential: RealField; integral: number } {
  const { team, problem, mesh } = domain;
  const axes = poissonAxes(problem);
  const torsion = realField(team, mesh);
  const source = space === "spectral" ? undefined : realField(team, mesh);
  const ones = (axis: Axis): Float64Array => new Float64Array(axis.intervals + 1).fill(1);
  if (source) addSeparable(team, source, mesh, axes, [space === "compact" ? spreadConstant : ones]);
  else addSeparable(team, torsion, mesh, axes, torsionTerms(axes));
  const scale = compilePass(domain, () => [
    source && integrate(times(torsion, source)),
    assign(torsion, times(-c, torsion)),
  ]);
  const background = { potential: torsion, integral: 0 };
  team.setUp(() => {
    if (source) {
      copyField(team, torsion, source);
      invert(torsion);
    }
    const [integral = torsionIntegral(axes)] = scale();
    background.integral = c * c * integral;
  });
  return background;
}

/** A factory. It gives nothing for an equation without a Poisson term. The difference forms support one and two dimensions. */
export function createPoisson(domain: Domain & { warn: Warn }, space: Space): Poisson | undefined {
  const { team, problem, mesh, warn } = domain;
  if (!problem.equation.poisson) return undefined;
  const { coupling, background: c = 0, boundary, isFree } = problem.equation.poisson;
  const invert = isFree ? createFreeSpace(team, problem.axes) : createInverse(domain, space);
  const background = c === 0 || isMeanRemoved(problem) ? undefined : createBackground(domain, space, invert, c);
  const hasWallData = space === "compact" && Object.keys(problem.walls).length > 0;
  const spreads = problem.axes.map(
    (axis, index) => hasWallData && axis.boundary === "dirichlet" && boundary[index] === "dirichlet",
  );
  const hasWallsToSpread = spreads.includes(true);

  const potential = standIn(mesh, REAL_BYTES);
  const u = problem.equation.components.map(() => standIn(mesh, COMPLEX_BYTES));
  const withBackground = plus(potential, background?.potential ?? 0);
  const fillDensity = compilePass(domain, () => assign(potential, density(u))).work();
  const addBackground = background && compilePass(domain, () => assign(potential, withBackground)).work();
  // K is symmetric, so <Phi, -c> = <-c T, rho - c>.
  const againstDensity = compilePass(domain, () => integrate(times(withBackground, density(u))));
  const mass = compilePass(domain, () => integrate(density(u)));

  function solveDensity(phi: Field, fill: Work | undefined): void {
    bind([potential], [phi]);
    if (hasWallsToSpread) {
      sweep(domain, fill);
      spreadWalls(team, phi, problem.axes, spreads);
    }
    invert(phi, { before: hasWallsToSpread ? undefined : fill, after: addBackground });
  }

  return {
    solveDensity,
    solve(phi, components) {
      bind(u, components);
      solveDensity(phi, fillDensity);
    },
    energy(phi, components, t) {
      const b =
        typeof coupling === "number" || t === undefined ? constantOf(coupling) : evaluate(coupling.tree, { t }).re;
      bind([potential, ...u], [phi, ...components]);
      return (b / 2) * (againstDensity()[0] + (background?.integral ?? 0));
    },
    checkBackground(components) {
      bind(u, components);
      warnOfIdleBackground(problem, mass()[0], warn);
    },
  };
}
