// The step of factors.ts in general: Z = Y v solves  X Z = X' R - i dt Lx Ly S,  where R = Y' u.

import type { Address } from "../../backend/memory.js";
import { type Complex, divide, ONE, ZERO } from "../../complex.js";
import type { Domain } from "../../fields/domain.js";
import { COMPLEX_BYTES, complexField, type Field, pointAddress } from "../../fields/field.js";
import type { Segment } from "../../fields/mesh.js";
import { neighbourOf } from "../../operators/differences/neighbours.js";
import { type ImplicitSystem, unknownsOf } from "../implicit-system.js";
import { fixedStepOf, type LinearStep } from "../linear-step.js";
import { createColumnSolver } from "../tridiagonal/columns.js";
import { addressIn, type Layout, rowsOf } from "../tridiagonal/layout.js";
import { ROW_GROUP } from "../tridiagonal/rows.js";
import { type LineOperator, massStencil, scaled, stencilOf } from "../tridiagonal/stencil.js";
import { createFreeStep, createReflection, factorAlong, forEachRowGroup, primed } from "./factors.js";

type Potential = ImplicitSystem["potential"];

/** Writes an operator's values on a segment of u to `target`. */
type AlongY = (target: Address, u: Field, segment: Segment) => void;

const MASS: LineOperator = { s: 0, m: 1 / 12, r: 0 };

/** `factor` times a three-point operator along y. */
function createAlongY(
  { team, problem }: Domain,
  operator: LineOperator,
  potential: Potential,
  factor: Complex,
): AlongY {
  const { addPotential, threePoint, threePointWithPotential } = team.kernels("three-point");
  const { side, centre } = scaled(stencilOf(operator, potential.kind === "constant" ? potential : ZERO), factor);
  return (target, u, { row, start, count }) => {
    const below = neighbourOf(problem.axes[1], row, -1);
    const above = neighbourOf(problem.axes[1], row, 1);
    const before = pointAddress(u, below, start);
    const here = pointAddress(u, row, start);
    const after = pointAddress(u, above, start);
    if (potential.kind === "constant") {
      threePoint(target, 0, before, here, after, count, side.re, side.im, centre.re, centre.im);
      return;
    }
    const { s, r } = operator;
    const down = (below - row) * potential.re.stride;
    const up = (above - row) * potential.re.stride;
    const re = pointAddress(potential.re, row, start);
    threePointWithPotential(target, before, here, after, re, down, up, count, s, r, factor.re, factor.im);
    if (!potential.im) return;
    const im = pointAddress(potential.im, row, start);
    addPotential(target, before, here, after, im, down, up, count, -s * factor.re, -s * factor.im);
  };
}

/** Gives a function that writes `addend + factor Lx Ly S` for one row. All three addresses are those of column 0. */
function createSourceRow(
  domain: Domain,
  factor: Complex,
): (target: Address, addend: Address, source: Field, row: number) => void {
  const { team, mesh, problem } = domain;
  const { threePoint } = team.kernels("three-point");
  const { copy } = team.kernels("vector");
  const massAlongY = createAlongY(domain, MASS, { kind: "constant", ...ZERO }, ONE);
  const { side, centre } = massStencil(MASS, factor);
  const line = team.scratch((mesh.width + 2) * COMPLEX_BYTES) + COMPLEX_BYTES;
  const at = (column: number): Address => line + column * COMPLEX_BYTES;
  return (target, addend, source, row) => {
    massAlongY(line, source, { row, start: 0, count: mesh.width });
    copy(at(-1), at(neighbourOf(problem.axes[0], 0, -1)), COMPLEX_BYTES);
    copy(at(mesh.width), at(neighbourOf(problem.axes[0], mesh.width - 1, 1)), COMPLEX_BYTES);
    threePoint(target, addend, at(-1), at(0), at(1), mesh.width, side.re, side.im, centre.re, centre.im);
  };
}

function createGeneralStep(domain: Domain, potential: Potential, forced: boolean): LinearStep {
  const { team, mesh, problem } = domain;
  const [x, y] = problem.axes;
  const { combine } = team.kernels("vector");
  const inside = unknownsOf(x);
  const operator = factorAlong(domain, 1);
  const reflection = createReflection(domain);
  const explicitY = createAlongY(domain, primed(operator), potential, reflection.turn);
  const implicitY = createAlongY(domain, operator, potential, ONE);
  const sourceRow = forced
    ? createSourceRow(domain, divide({ re: 0, im: -fixedStepOf(problem) }, reflection.divisor))
    : undefined;
  const columns = createColumnSolver(
    team,
    y,
    inside,
    potential.kind === "constant"
      ? { kind: "shared", stencil: () => stencilOf(operator, potential) }
      : { ...potential, kind: "potential", operator },
  );
  // A field, because the row solver needs equal strides. Each thread has one group of its rows.
  const forcedRows = rowsOf(
    complexField(team, { width: mesh.width, rows: ROW_GROUP * team.size }),
    ROW_GROUP * team.thread,
  );
  const hasWallData = x.boundary === "dirichlet" && Object.keys(problem.walls).length > 0;
  const walls: Layout = {
    address: team.scratch(2 * ROW_GROUP * COMPLEX_BYTES),
    line: 2 * COMPLEX_BYTES,
    point: COMPLEX_BYTES,
  };
  const spare = team.scratch(COMPLEX_BYTES);

  /** The row solve finds Z - turn R, so it needs that difference on the walls. */
  function setWalls(line: number, next: Field, current: Field, row: number): void {
    for (let end = 0; end < 2; end++) {
      const point = { row, start: end * x.intervals, count: 1 };
      const target = addressIn(walls, line, end);
      implicitY(target, next, point);
      explicitY(spare, current, point);
      combine(target, 1, target, -1, spare, COMPLEX_BYTES);
    }
  }

  return {
    inPlace: false,
    iterates: false,
    update: () => columns.update(),
    advance(next, current, source) {
      function solveRows(first: number, count: number): void {
        const rows = rowsOf(next, first);
        for (let line = 0; line < count; line++) {
          const row = first + line;
          explicitY(addressIn(rows, line, inside.from), current, {
            row,
            start: inside.from,
            count: inside.to - inside.from,
          });
          if (source) sourceRow?.(addressIn(forcedRows, line, 0), addressIn(rows, line, 0), source, row);
          if (hasWallData) setWalls(line, next, current, row);
        }
        reflection.solve(
          { solution: rows, rightSide: source ? forcedRows : rows, base: rows },
          count,
          hasWallData ? walls : undefined,
        );
      }
      columns.solve(next, next, { before: (from, to) => forEachRowGroup(y, from, to, solveRows) });
      return 0;
    },
  };
}

export function createFactoredStep(domain: Domain, potential: Potential, forced: boolean): LinearStep {
  if (potential.kind === "field" || forced || Object.keys(domain.problem.walls).length > 0) {
    return createGeneralStep(domain, potential, forced);
  }
  const freeStep = createFreeStep(domain, potential);
  return {
    inPlace: true,
    iterates: false,
    update() {},
    advance(next, current) {
      freeStep(next, current);
      return 0;
    },
  };
}
