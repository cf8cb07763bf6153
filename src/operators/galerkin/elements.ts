import type { Domain } from "../../fields/domain.js";
import { complexField, type Field } from "../../fields/field.js";
import { type Mesh, meshOf, uniformNodes } from "../../fields/mesh.js";
import { createFastSolver, type FastSolver } from "./fast-solver.js";
import { type Cells, createCells, gaussMesh } from "./layout.js";
import type { PenaltyForm } from "./spectrum.js";

/** Polynomials on cells. The fields and passes of this domain hold and combine their coefficients. */
export interface Elements extends Domain {
  cells: Cells;
  form: PenaltyForm;
  /** The one Gauss rule, of degree + 2 points, for all the terms that act point by point. */
  points: Mesh;
  /** For K with the grid's boundaries. */
  solver: FastSolver;
  /** The solver's work space, which another solver may use in turn. */
  modes: Field;
}

/** A factory. */
export function createElements({ team, problem }: Domain, form: PenaltyForm): Elements {
  const cells = createCells(team, problem.axes, form.degree);
  const mesh = meshOf(
    problem.axes.map((axis) => ({
      ...uniformNodes(axis),
      count: axis.intervals * cells.size,
      weight: () => axis.spacing,
    })),
  );
  const modes = complexField(team, mesh);
  const solver = createFastSolver(team, cells, problem.axes, form, modes);
  return { team, problem, mesh, cells, form, points: gaussMesh(cells, form.degree + 2, "runs"), solver, modes };
}
