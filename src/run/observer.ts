import type { Context } from "../equation/context.js";
import { inUnitsOfH, type Observation } from "../equation/invariants.js";
import { linearEnergyScale } from "../equation/scales.js";
import type { PsigridError } from "../errors.js";
import { COMPLEX_BYTES, type Level, pointAddress } from "../fields/field.js";
import { lower } from "../fields/formulas/lower.js";
import { slabOf } from "../fields/slab.js";
import { holds } from "../parallel/strips.js";
import { blowUpError } from "../problem/causes.js";
import { selectScheme } from "../schemes/select.js";
import type { Findings, Stepper } from "../stepping/stepper.js";
import { coarsenessOfCells, createCoarseness, derivativeOrder } from "./coarseness.js";
import { createMeasures, createNorms } from "./measure.js";
import { createObservables } from "./observables.js";

/** The state of a run at one moment, in a few numbers. */
export interface Sample {
  invariants: Record<string, number>;
  observables?: Record<string, number>;
  /** By stored field. */
  maxAbs: Record<string, number>;
  /** By periodic axis: the largest modulus of any component where the box wraps round. */
  edge: Record<string, number>;
  spectralTail?: number;
  /** For differences and elements, by axis: the spacing over the largest that resolves the field. */
  coarseness?: number[];
  /** In a search for stationary states. */
  residual?: number;
  findings?: Findings;
}

export type ErrorNorms = Record<string, { max: number; l2: number }>;

export interface Diagnostics {
  /** Collective. Brings the outputs to time t and measures them. Throws if they are not finite. */
  sample(t: number): Sample;
  /** Collective, after `sample`. */
  errors(t: number): ErrorNorms;
  /** Collective, after `sample`. Roughly the kinetic energy, as a scale for an energy whose parts cancel. */
  kineticScale(): number;
  /** A quick look at a part of the state, so that a blow-up is seen within a few steps. */
  looksFinite(): boolean;
}

const PROBED_POINTS = 1024;

export function notFinite(): PsigridError {
  return blowUpError("the field is no longer finite.");
}

export function createDiagnostics({ team, problem, mesh: gridMesh }: Context, stepper: Stepper): Diagnostics {
  const mesh = stepper.outputMesh ?? gridMesh;
  const { components } = problem.equation;
  const measures = createMeasures(team, mesh);
  const { maxSquared } = team.kernels("vector");
  const outputs = Object.entries(stepper.outputs).map(([name, field]) => ({
    name,
    norms: createNorms(team, mesh, field),
  }));
  const exact = Object.entries(problem.exact).map(([name, formula]) => ({
    name,
    norms: createNorms(team, mesh, stepper.outputs[name], (t) => lower(formula, { t })),
  }));
  const probed = Object.values(stepper.state.fields).find((field) => field.pointBytes === COMPLEX_BYTES);
  const { plan } = selectScheme(problem);
  const observe = problem.observables && createObservables({ team, problem, mesh }, stepper);
  const hasFiniteOrder = Number.isFinite(derivativeOrder(plan)) && !stepper.outputMesh;
  const coarsenessOfPoints = hasFiniteOrder ? createCoarseness({ team, problem, mesh }, plan) : undefined;

  function coarsenessOf({ highestDegree }: Observation, mass: number): Sample["coarseness"] {
    if (highestDegree) return coarsenessOfCells(problem, plan, highestDegree);
    return coarsenessOfPoints?.(components.map((name) => stepper.outputs[name]) as Level, mass);
  }

  function edges(): Record<string, number> {
    const edge: Record<string, number> = {};
    for (const [axis, { name, boundary }] of problem.axes.entries()) {
      if (boundary !== "periodic") continue;
      edge[name] = Math.max(...components.map((component) => measures.edgeMax(stepper.outputs[component], axis)));
    }
    return edge;
  }

  return {
    sample(t) {
      const observation = stepper.observe(t);
      const { invariants: own, spectralTail } = observation;
      const masses: Record<string, number> = { mass: 0 };
      const maxAbs: Record<string, number> = {};
      for (const { name, norms } of outputs) {
        const { max, squared } = norms(t);
        maxAbs[name] = max;
        if (!components.includes(name)) continue;
        masses[`mass_${name}`] = squared;
        masses.mass += squared;
      }
      const invariants = { ...masses, ...inUnitsOfH(problem.equation, own) };
      if (![...Object.values(maxAbs), ...Object.values(invariants)].every(Number.isFinite)) throw notFinite();
      return {
        invariants,
        observables: observe?.(t),
        maxAbs,
        edge: edges(),
        spectralTail,
        coarseness: coarsenessOf(observation, masses.mass),
      };
    },

    errors(t) {
      const errors: ErrorNorms = {};
      for (const { name, norms } of exact) {
        const { max, squared } = norms(t);
        errors[name] = { max, l2: Math.sqrt(squared) };
      }
      return errors;
    },

    kineticScale() {
      const masses = components.map((name) => outputs.find((output) => output.name === name)?.norms(0).squared ?? 0);
      const gradients = components.map((name) => measures.gradientSquared(stepper.outputs[name]));
      return linearEnergyScale(problem, masses, gradients);
    },

    looksFinite() {
      const row = Math.floor((probed?.rows ?? 0) / 2);
      if (!probed || !holds(slabOf(team, probed), row)) return true;
      const count = Math.min(probed.width, PROBED_POINTS);
      const middle = pointAddress(probed, row, Math.floor((probed.width - count) / 2));
      return Number.isFinite(maxSquared(middle, 0, count));
    },
  };
}
