import type { Context } from "../../equation/context.js";
import { complexField, type Field, realField } from "../../fields/field.js";
import { createFastSolver, type FastSolver } from "../../operators/galerkin/fast-solver.js";
import { type Cells, createCells } from "../../operators/galerkin/layout.js";
import { createLocalTerms, type LocalTerms } from "../../operators/galerkin/local-terms.js";
import type { Form } from "../../operators/galerkin/spectrum.js";
import { poissonAxes } from "../../operators/poisson/boundary.js";
import { createSelfField, type SelfField } from "./self-field.js";

/** The fields of coefficients and the operators that the step and its observer share. */
export interface Parts {
  cells: Cells;
  terms: LocalTerms;
  solver: FastSolver;
  u: Field;
  /** The relaxed g, half a step behind u. */
  psi?: Field;
  selfField?: SelfField;
}

export function createParts({ team, problem }: Context, form: Form): Parts {
  const { axes, equation } = problem;
  const cells = createCells(team, axes, form.degree);
  const terms = createLocalTerms(team, cells, equation);
  const work = complexField(team, cells);
  const solver = createFastSolver(team, cells, axes, form, work);
  const hasOwnBoundary = equation.poisson?.boundary.some((boundary, index) => boundary !== axes[index].boundary);
  const poissonSolver = hasOwnBoundary ? createFastSolver(team, cells, poissonAxes(problem), form, work) : solver;
  return {
    cells,
    terms,
    solver,
    u: complexField(team, cells),
    psi: equation.nonlinearity && realField(team, cells),
    selfField: equation.poisson && createSelfField(team, cells, equation.poisson, terms, poissonSolver),
  };
}
