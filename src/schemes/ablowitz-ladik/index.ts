import { numericalError } from "../../errors.js";
import { createLocalEnergy } from "../../fields/local-energy.js";
import { createDifferenceInvariants } from "../../operators/differences/invariants.js";
import { planLongWave, STAGGERED_OPTION } from "../../stepping/long-wave.js";
import { createWaves, ONE_DIMENSIONAL_FEATURES } from "../../stepping/unknowns.js";
import { formatNumber } from "../../units.js";
import { type Context, defineScheme, type Stepper } from "../scheme.js";
import { type Cubic, cubicOf, latticeDensities } from "./cubic.js";
import { createStep } from "./step.js";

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
 */
function createAblowitzLadik(context: Context, cubic: Cubic, isGlobal: boolean): Stepper {
  const { team, problem, mesh } = context;
  const { equation } = problem;
  const lattice = isGlobal ? latticeDensities(cubic) : undefined;
  const waves = createWaves(context, {
    energyOf: { ...equation, nonlinearity: lattice?.energy ?? equation.nonlinearity },
  });
  const step = createStep(context, waves, cubic, isGlobal);
  const measure = createDifferenceInvariants(team, problem.axes, "central");
  const latticeMass = lattice && createLocalEnergy(team, mesh, { nonlinearity: lattice.mass });

  function checkDensity(): void {
    if (!isGlobal || cubic.s >= 0 || waves.largestDensity() < -1 / cubic.s) return;
    throw numericalError(
      `the global Ablowitz-Ladik scheme needs rho below ${formatNumber(-1 / cubic.s)} on this grid. ` +
        'Raise grid.intervals, or set method.variant = "local".',
    );
  }

  return {
    state: { fields: waves.state },
    outputs: waves.outputs,
    start(t) {
      waves.start(t);
      checkDensity();
    },
    advance: {
      kind: "fixed",
      step(t, dt) {
        step(t, dt);
        checkDensity();
      },
    },
    observe(t) {
      const { gradient, momentum } = measure(waves.components);
      const invariants = waves.invariants(t, equation.kinetic * gradient, momentum[0]);
      return {
        invariants: latticeMass ? { ...invariants, lattice_mass: latticeMass(waves.components, t) } : invariants,
      };
    },
  };
}

export const ablowitzLadik = defineScheme({
  name: "ablowitz-ladik",
  summary: "the integrable implicit scheme for the cubic equation, which carries solitons well on long steps",
  dimensions: [1],
  features: ONE_DIMENSIONAL_FEATURES.filter((feature) => feature !== "several components"),
  options: {
    variant: {
      description: "with the sums along the line that make it integrable, or without",
      choices: ["global", "local"],
    },
    long_wave: STAGGERED_OPTION,
  },
  variants: [{ variant: "global" }, { variant: "local" }],
  plan(problem, { variant = "global", long_wave }) {
    const cubic = cubicOf(problem);
    return {
      options: { variant, ...planLongWave(problem, long_wave, "staggered") },
      order: { time: 2, space: 2, dtPerSpacing: 1 },
      create: (context) => createAblowitzLadik(context, cubic, variant === "global"),
    };
  },
});
