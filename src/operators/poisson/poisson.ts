// -Lap(Phi) = rho - c, as Phi = K^-1 rho - c T, where the torsion function T is the response to a source of 1.
// K is diagonal under the Fourier, sine and cosine transforms; only its eigenvalues tell the three kinds of space apart.
import type { Address } from "../../backend/memory.js";
import { createDensity } from "../../fields/density.js";
import { type Field, REAL_BYTES, realField, segmentAddress } from "../../fields/field.js";
import { multiply, rowInput } from "../../fields/formulas/graph.js";
import { compile } from "../../fields/formulas/program.js";
import { createIntegral } from "../../fields/integral.js";
import { forEachSegment, gridMesh, type Mesh, type Segment } from "../../fields/mesh.js";
import type { Team } from "../../parallel/team.js";
import type { Axis, Problem } from "../../problem/problem.js";
import { createRealSymbol, type RealHook } from "../spectral/real-symbol.js";
import { isMeanRemoved, type Warn, warnOfIdleBackground } from "./background.js";
import { copyAcross, poissonAxes } from "./boundary.js";
import { spreadConstant, spreadWalls } from "./compact-source.js";
import { eigenvalue, type Space } from "./eigenvalue.js";
import { addSeparable, torsionIntegral, torsionTerms } from "./torsion.js";

export { checkPoisson } from "./boundary.js";

/** All methods are collective, and keep no state. `phi` is a real field on the grid, and is not scaled by the coupling. */
export interface Poisson {
  /** b_P */
  coupling: number;
  solve(phi: Field, components: readonly Field[]): void;
  /** `phi` may be `rho`. `before` can fill each segment of `rho` just before it is read. */
  solveDensity(phi: Field, rho: Field, before?: RealHook["before"]): void;
  /** The change of Phi under a change of the density. `phi` may be `change`. */
  respond(phi: Field, change: Field): void;
  /** (b_P/2) <Phi, rho - c_P>, in the form that the schemes conserve. `phi` must belong to the components. */
  energy(phi: Field, components: readonly Field[]): number;
  /** Warns if a background was given that the mean density overrides. */
  checkBackground(components: readonly Field[]): void;
}

interface Surroundings {
  team: Team;
  problem: Problem;
  mesh: Mesh;
  warn: Warn;
}

/** K^-1, on fields of the grid's shape. */
type Inverse = (phi: Field, source: Field, hook?: RealHook) => void;

/** Collective. For pointwise work that cannot ride on a transform. */
function onSegments(team: Team, mesh: Mesh, visit: RealHook["before"]): void {
  if (!visit) return;
  forEachSegment(team, mesh, visit);
  team.barrier();
}

function createInverse({ team, problem, mesh }: Surroundings, space: Space): Inverse {
  const axes = poissonAxes(problem);
  const symbol = createRealSymbol(team, axes, (axis, k) => eigenvalue(space, axes[axis], k));
  if (axes.every(({ points }, index) => points === problem.axes[index].points))
    return (phi, source, hook) => symbol.solve(phi, source, 0, hook);
  const work = realField(team, gridMesh(axes));
  return (phi, source, hook) => {
    onSegments(team, mesh, hook?.before);
    copyAcross(team, work, axes, source, problem.axes);
    symbol.solve(work, work);
    copyAcross(team, phi, problem.axes, work, axes);
    onSegments(team, mesh, hook?.after);
  };
}

/** T, and the part of the energy that the background has alone: <T, 1>, with the 1 as the space sees it. */
function createTorsion(
  { team, problem, mesh }: Surroundings,
  space: Space,
  invert: Inverse,
): { field: Field; integral: number } {
  const axes = poissonAxes(problem);
  const torsion = { field: realField(team, mesh), integral: 0 };
  if (space === "spectral") {
    addSeparable(team, torsion.field, mesh, axes, torsionTerms(axes));
    team.setUp(() => {
      torsion.integral = torsionIntegral(axes);
    });
    return torsion;
  }
  const source = realField(team, mesh);
  const innerProduct = createInnerProduct(team, mesh);
  const ones = (axis: Axis): Float64Array => new Float64Array(axis.intervals + 1).fill(1);
  addSeparable(team, source, mesh, axes, [space === "compact" ? spreadConstant : ones]);
  team.setUp(() => {
    invert(torsion.field, source);
    torsion.integral = innerProduct(torsion.field, (segment) => segmentAddress(source, segment));
  });
  return torsion;
}

/** Gives a collective for the integral of a real field times the values that `factor` has for each segment. */
function createInnerProduct(team: Team, mesh: Mesh): (field: Field, factor: (segment: Segment) => Address) => number {
  const integrate = createIntegral(team, mesh);
  const product = compile(team, mesh, [multiply(rowInput(0), rowInput(1))]);
  return (field, factor) =>
    integrate((segment) => {
      product.rows[0] = segmentAddress(field, segment);
      product.rows[1] = factor(segment);
      return product.run(segment, 0)[0];
    });
}

/** A factory. It gives nothing for an equation without a Poisson term. The difference forms serve one and two dimensions. */
export function createPoisson(surroundings: Surroundings, space: Space): Poisson | undefined {
  const { team, problem, mesh, warn } = surroundings;
  if (!problem.equation.poisson) return undefined;
  const { coupling, background = 0, boundary } = problem.equation.poisson;
  const { combine, copy, density } = team.kernels("vector");
  const invert = createInverse(surroundings, space);
  const torsion = background === 0 || isMeanRemoved(problem) ? undefined : createTorsion(surroundings, space, invert);
  const integrate = createIntegral(team, mesh);
  const innerProduct = createInnerProduct(team, mesh);
  const densityOf = createDensity(team);
  const hasWallData = space === "compact" && Object.keys(problem.walls).length > 0;
  const spreads = problem.axes.map(
    (axis, index) => hasWallData && axis.boundary === "dirichlet" && boundary[index] === "dirichlet",
  );

  function respond(phi: Field, change: Field, hook: RealHook = {}): void {
    if (!spreads.includes(true)) {
      invert(phi, change, hook);
      return;
    }
    onSegments(team, mesh, (segment) => {
      hook.before?.(segment);
      copy(segmentAddress(phi, segment), segmentAddress(change, segment), segment.count * REAL_BYTES);
    });
    spreadWalls(team, phi, problem.axes, spreads);
    invert(phi, phi, { after: hook.after });
  }

  const solveDensity: Poisson["solveDensity"] = (phi, rho, before) => {
    const after =
      torsion &&
      ((segment: Segment): void => {
        const target = segmentAddress(phi, segment);
        combine(target, 1, target, -background, segmentAddress(torsion.field, segment), segment.count * REAL_BYTES);
      });
    respond(phi, rho, { before, after });
  };

  return {
    coupling,
    respond,
    solveDensity,
    solve: (phi, components) =>
      solveDensity(phi, phi, (segment) => {
        const target = segmentAddress(phi, segment);
        for (let index = 0; index < components.length; index++)
          density(target, segmentAddress(components[index], segment), segment.count, index > 0);
      }),
    energy(phi, components) {
      const againstDensity = (field: Field): number => innerProduct(field, (segment) => densityOf(components, segment));
      // K is symmetric, so <Phi, 1> = <T, rho - c>.
      const againstOne = torsion ? againstDensity(torsion.field) - background * torsion.integral : 0;
      return (coupling / 2) * (againstDensity(phi) - background * againstOne);
    },
    checkBackground(components) {
      warnOfIdleBackground(
        problem,
        integrate((segment) => densityOf(components, segment)),
        warn,
      );
    },
  };
}
