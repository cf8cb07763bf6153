// The transform H(k) of a causal response h(x), as the integral of h(x) exp(-i k x) over one period, for the k of a grid.
// Within a cell of the grid, a polynomial gives exp(-i k x) to rounding. So the integral is a sum of a few transforms, one for
// each of the polynomial's nodes, however rough h is.
import type { Complex } from "../../complex.js";
import { inputError } from "../../errors.js";
import { fromOperator, imaginary, plus, type Real, real, times } from "../../fields/algebra.js";
import { bind, complexField, REAL_BYTES, realField, rowValues, standIn } from "../../fields/field.js";
import { cos, sin } from "../../fields/formulas/graph.js";
import { gridMesh } from "../../fields/mesh.js";
import { assign, compilePass } from "../../fields/pass.js";
import { positionsOf } from "../../fields/tables.js";
import type { Team } from "../../parallel/team.js";
import type { Formula } from "../../problem/formula/expression.js";
import type { Axis } from "../../problem/problem.js";
import { CELL_NODES, createCellQuadrature } from "./cell-quadrature.js";
import { createModes } from "./modes.js";
import { createSpectral } from "./spectral.js";

/** H(k)/H(0), for the wavenumbers of the axis. It is looked up, so it suits a table that is filled once. */
type ResponseTransform = (k: Real) => Complex<Real>;

/** An integral this far below that of |h| is a 0 that rounding or the end of the box has disturbed. */
const CANCELLED = 1e-6;

function createResponseTransform(team: Team, axis: Axis, response: Formula): ResponseTransform {
  const { intervals, spacing } = axis;
  const domain = { team, mesh: gridMesh([axis]) };
  const weights = CELL_NODES.map(() => realField(team, domain.mesh));
  const integrateCells = createCellQuadrature(team, axis, response);
  const spectral = createSpectral(team, [axis]);
  const modes = createModes(spectral);
  const positionOf = positionsOf(team, intervals, (at) => (intervals - spectral.lines[0].mode(at)) % intervals);
  const ofNode = standIn(domain.mesh, REAL_BYTES);
  const [work, total] = [0, 1].map(() => complexField(team, domain.mesh));
  const load = compilePass(domain, () => assign(work, ofNode));
  const addUp = compilePass({ team, mesh: modes.mesh }, (lag) => {
    const angle = times(-1, lag, modes.bindings.k);
    return assign(total, plus(total, times({ re: cos(angle), im: sin(angle) }, work)));
  });

  team.setUp(() => {
    const size = integrateCells(weights);
    for (const [node, place] of CELL_NODES.entries()) {
      bind([ofNode], [weights[node]]);
      modes.forward([work], [work], { before: load.work(), after: addUp.work((spacing * (1 + place)) / 2) });
    }
    if (Math.abs(rowValues(team, total, 0)[2 * positionOf(0)]) > CANCELLED * size) return;
    throw inputError(
      response.key,
      `the integral of "${response.text}" from x = 0 to the length of the box is 0, so it cannot be scaled to 1. ` +
        "x is the lag: the response starts at x = 0, whatever the grid's first point.",
    );
  });

  const unit = (2 * Math.PI) / (intervals * spacing);
  return (k) => {
    const value = fromOperator({
      rows: [k],
      isComplex: true,
      fillsTarget: true,
      create:
        () =>
        ({ count }, [wavenumbers], _, target) => {
          const [ks, values, table] = [
            team.doubles(wavenumbers, count).slice(),
            team.doubles(target, 2 * count),
            rowValues(team, total, 0),
          ];
          const integral = table[2 * positionOf(0)];
          for (let at = 0; at < count; at++) {
            // The line has every mode that is not positive, and H(-k) = conj(H(k)).
            const position = positionOf(Math.round(Math.abs(ks[at]) / unit));
            values[2 * at] = table[2 * position] / integral;
            values[2 * at + 1] = (-Math.sign(ks[at]) * table[2 * position + 1]) / integral;
          }
          return target;
        },
    });
    return { re: real(value), im: imaginary(value) };
  };
}

const known = new WeakMap<Team, Map<Formula, ResponseTransform>>();

/** A factory, for a periodic axis. Its set-up refuses a response that has no integral. All of a team's filters share the work. */
export function responseTransform(team: Team, axis: Axis, response: Formula): ResponseTransform {
  const transforms = known.get(team) ?? new Map<Formula, ResponseTransform>();
  const transform = transforms.get(response) ?? createResponseTransform(team, axis, response);
  known.set(team, transforms.set(response, transform));
  return transform;
}
