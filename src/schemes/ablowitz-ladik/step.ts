import type { Context } from "../../equation/context.js";
import { type Term, Terms } from "../../equation/terms.js";
import { numericalError } from "../../errors.js";
import { density, MINUS_I, minus, plus, shared, times } from "../../fields/algebra.js";
import { createLevel } from "../../fields/domain.js";
import { swapFields } from "../../fields/field.js";
import { assign, compilePass, integrate, maxModulus } from "../../fields/pass.js";
import { createDifferenceInvariants } from "../../operators/differences/invariants.js";
import { createLatticeSide } from "../../operators/differences/lattice.js";
import { withTerms } from "../../problem/components.js";
import { fixedStepOf, systemOf } from "../../solvers/linear-step.js";
import { createDirectSolver } from "../../solvers/tridiagonal/direct.js";
import { crankNicolsonTurn } from "../../stepping/accuracy.js";
import { convergenceTests } from "../../stepping/implicit/convergence.js";
import { createFrozenTerms } from "../../stepping/implicit/frozen-terms.js";
import { createLargestDensity } from "../../stepping/stability.js";
import type { Stepper } from "../../stepping/stepper.js";
import { createUnknowns } from "../../stepping/unknowns.js";
import { formatNumber } from "../../units.js";
import { type Cubic, latticeTerms } from "./cubic.js";

/**
 * The integrable scheme of Ablowitz and Ladik for g = c rho (Taha and Ablowitz 1984, (2.10)). With u and v the old and new
 * levels, ' the conjugate, s = -c h^2/(2 a) and B_j(u) = u[j+1] u[j]',
 *   P_j = product over m <= j of (1 + s |v_m|^2)/(1 + s |u_m|^2)
 *   T_j = sum over m <= j of B_(m-1)(v) + B_m(v) - B_(m-1)(u) - B_m(u)
 *   E_j = B_j(u) + B_j(v) - T_j
 *   i (v_j - u_j)/dt = -a/(2 h^2) (u[j+1] - 2 u_j + P_(j-1) u[j-1] + P_j v[j+1] - 2 v_j + v[j-1])
 *                      + c/8 (u_j E_j + v_j E_(j-1)' + 2 |u_j|^2 P_j v[j+1] + 2 |v_j|^2 P_(j-1) u[j-1]).
 * The local variant has P = 1 and T = 0. Other terms enter as in Crank-Nicolson.
 * Reversing time restores the scheme only if x is reversed too, so its error has a term in dt h.
 *
 * With K = 1 + i dt (-a D + W)/2, it reads  K (u + v) = 2 u - i dt (R(u, v) + f).  Each pass solves this with the latest v
 * in R, starting from v = u. W holds V, the constant part of g and the long wave.
 */
export function createAblowitzLadik(context: Context, cubic: Cubic, isGlobal: boolean): Stepper {
  const { team, problem, terms, iterations } = context;
  const dt = fixedStepOf(problem);
  const unknowns = createUnknowns(context);
  const { u, staggered } = unknowns;
  const [v, sum, right] = [0, 1, 2].map(() => createLevel(context));
  const constantPart: Term = { name: "potential", potential: () => ({ re: cubic.g0, im: 0 }) };
  const inMatrix = new Terms([...terms.only("potential", "longWave").list, constantPart]);
  const unforced = {
    ...problem,
    equation: withTerms(
      problem.equation,
      problem.equation.byComponent.map((terms) => ({ ...terms, source: undefined })),
    ),
  };
  const frozen = createFrozenTerms(
    { ...context, problem: unforced, terms: inMatrix },
    undefined,
    dt / 2,
    staggered?.field,
  );
  const freeze = frozen.freezer(undefined, v);
  const solver = createDirectSolver(team, systemOf(problem, "central", frozen.potential));
  const linear = (dt * problem.equation.kinetic) / (2 * problem.axes[0].spacing ** 2);
  const side = createLatticeSide(context, u[0], v[0], { isGlobal, s: cubic.s, cubic: (dt * cubic.c) / 8, linear });

  const guess = compilePass(context, () => assign(v, u));
  // The solver takes the wall values from there.
  const setSum = compilePass(context, () => assign(sum, plus(u, v)));
  const setRight = compilePass(context, (t) => assign(right, plus(side.values, times(MINUS_I, dt, terms.source(t)))));
  const latest = shared(minus(sum, u));
  const takeIterate = compilePass(context, () => [maxModulus(minus(latest, v)), maxModulus(latest), assign(v, latest)]);
  const newTest = convergenceTests(problem, isGlobal);
  let isUpToDate = false;

  function step(t: number): void {
    staggered?.advance();
    freeze(t);
    if (!isUpToDate) solver.update();
    isUpToDate = !frozen.potentialMoves;
    guess();
    unknowns.setWalls(v, t + dt);
    setSum();
    for (const hasConverged = newTest(); ; ) {
      team.phase("nonlinear term");
      side.update();
      setRight(t + dt / 2);
      team.phase("linear solves");
      solver.solve(sum[0], right[0]);
      iterations.nonlinear++;
      const [change, size] = takeIterate();
      if (hasConverged(change === 0 ? 0 : change / size)) break;
    }
    unknowns.setWalls(v, t + dt);
    swapFields(u, v);
    checkDensity();
  }

  const largestDensity = createLargestDensity(context, u);

  function checkDensity(): void {
    if (!isGlobal || cubic.s >= 0 || largestDensity() < -1 / cubic.s) return;
    throw numericalError(
      `the global Ablowitz-Ladik scheme needs rho below ${formatNumber(-1 / cubic.s)} on this grid. ` +
        'Raise grid.intervals, or set method.variant = "local".',
    );
  }

  const lattice = isGlobal ? latticeTerms(cubic) : undefined;
  const observe = unknowns.observer(createDifferenceInvariants(context, "central"), {
    terms: lattice && new Terms([...terms.linear.list, lattice.energy]),
  });
  const latticeMass =
    lattice && compilePass(context, (t) => integrate(new Terms([lattice.mass]).energy({ t, rho: density(u) })));

  return {
    state: { fields: unknowns.state },
    outputs: unknowns.outputs,
    start(t) {
      unknowns.start(t);
      checkDensity();
    },
    advance: { kind: "fixed", step },
    accuracy: { u, exactTurn: crankNicolsonTurn },
    observe: (t) => ({
      invariants: { ...observe(t).invariants, ...(latticeMass && { lattice_mass: latticeMass(t)[0] }) },
    }),
  };
}
