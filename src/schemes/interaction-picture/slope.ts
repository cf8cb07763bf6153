// N: all of du/dt that the linear flow leaves, from values on the grid to coefficients. And the rates of the real fields.
import type { Context } from "../../equation/context.js";
import { pointwisePart, timesCrossSymbols } from "../../equation/hamiltonian.js";
import { componentsAt, type Local } from "../../equation/local.js";
import { createMagneticPart } from "../../equation/magnetic.js";
import { createNonlocal, type Nonlocal } from "../../equation/nonlocal.js";
import { I, MINUS_I, minus, overlap, plus, type Real, real, times, type Values } from "../../fields/algebra.js";
import { createLevel } from "../../fields/domain.js";
import { bind } from "../../fields/field.js";
import { uniformFactorOf, withoutCancellation } from "../../fields/formulas/forms.js";
import { type Bindings, lower } from "../../fields/formulas/lower.js";
import { assign, compilePass } from "../../fields/pass.js";
import { spectralDerivative, spectralImage } from "../../operators/spectral/image.js";
import type { Modes } from "../../operators/spectral/modes.js";
import type { Spectral } from "../../operators/spectral/spectral.js";
import { densityOf } from "../../problem/formula/variables.js";
import type { Equation } from "../../problem/problem.js";
import { fieldsOf, type Waves } from "../../stepping/runge-kutta.js";
import type { Parts } from "./parts.js";

export interface Setting extends Context {
  spectral: Spectral;
  modes: Modes;
  parts: Parts;
  noises: Bindings;
}

export interface Slope {
  /** Collective. */
  update(t: number): void;
  /** As `lawsonSums` needs them. */
  grossRates(t: Real): Real[];
  kernelFields: Nonlocal["fields"];
  /** Collective. Brings those, and `at`, up to other values than a stage's. */
  lookAt(values: Waves, t: number): void;
  at(t: Real): Local;
}

/** Whether steepening has its term in d(rho)/dx. A fibre's has not. */
function needsDensitySlope({ steepening }: Equation): boolean {
  const [s1, s2] = (steepening ?? [0, 0]).map((s) => (typeof s === "number" ? s : s.text));
  return s1 !== s2;
}

/** By component, the c(t) of W = c rho, if the pointwise terms are no more than that. One transform then serves steepening too. */
function kerrCoefficients({ problem: { equation }, parts: { rest } }: Setting, at: Local): Real[] | undefined {
  const hasOthers = rest.without("nonlinearity", "steepening", "raman", "damping", "spectralCouplings").list.length > 0;
  if (!equation.steepening || hasOthers || equation.rates || needsDensitySlope(equation)) return undefined;
  const coefficients = equation.components.map((_, m) =>
    uniformFactorOf((rho) => rest.component(m).potential({ ...at, rho })),
  );
  return coefficients.every((c) => c !== undefined) ? coefficients : undefined;
}

/** A factory. Steepening adds i s1 d(rho u)/dx + i (s2 - s1) d(rho)/dx u to H. */
export function createSlope(setting: Setting, slopes: Waves, values: Waves, poisson: Nonlocal["poisson"]): Slope {
  const { team, problem, spectral, modes, parts, noises } = setting;
  const { components, steepening, longWave, rates = [] } = problem.equation;
  const { u } = values;
  const nonlocal = createNonlocal(setting, u, { poisson, slope: needsDensitySlope(problem.equation) });
  const { rho } = nonlocal.densities;
  const fields = [
    ...Object.entries(nonlocal.fields),
    ...(values.rates ?? []).map((n, at) => [rates[at].name, n] as const),
  ];
  const at = (t: Real): Local & { u: Values } => ({
    t,
    u,
    rho,
    densities: components.map((name) => nonlocal.densities[densityOf(name)]),
    phi: nonlocal.poisson?.phi,
    longWave: values.longWave,
    named: { ...noises, ...Object.fromEntries(fields.map(([name, field]) => [name, real(field)])) },
  });
  const s = (t: Real): Real[] => (steepening ?? [0, 0]).map((each) => lower(each, { t }).re);
  const ratesAt = (t: Real): Real[] => rates.map(({ rate }) => lower(rate, componentsAt(components, at(t))).re);
  const [factor, sourceFactor] = [parts.factor, MINUS_I].map((each) => times(1 / modes.gain, each));

  const magnetic = createMagneticPart(setting, spectral, u, noises);
  const gradient = longWave && spectralImage(spectral, spectralDerivative(spectral), u);
  const isKerr = kerrCoefficients(setting, at(0)) !== undefined;
  const flux = isKerr ? slopes.u : steepening ? createLevel(setting) : [];
  const coefficients = parts.rest.list.some((term) => term.crossSymbol) ? createLevel(setting) : [];

  function pointwiseSlopes(t: Real): Values {
    const [s1, s2] = s(t);
    const ofDensitySlope = times(times(I, minus(s2, s1), nonlocal.slope ?? 0), u);
    const H = plus(pointwisePart(parts.rest, at(t)), magnetic?.values(t) ?? 0, ofDensitySlope);
    const sources = u.map((_, m) => parts.rest.component(m).source(at(t)));
    return plus(times(factor, H), times(sourceFactor, sources));
  }

  const onGrid = compilePass(setting, (t) => [
    !isKerr && assign(slopes.u, pointwiseSlopes(t)),
    assign(flux, times(rho, u)),
    assign(slopes.rates ?? [], ratesAt(t)),
    slopes.longWave && gradient && assign(slopes.longWave, times(2 * longWave.drive, overlap(u, gradient.values))),
  ]);

  function spectralSlopes(t: Real): Values {
    const ofFlux = minus(kerrCoefficients(setting, at(t)) ?? 0, times(s(t)[0], modes.derivatives[0] ?? 0));
    const wave = { t, wavenumbers: modes.bindings };
    return plus(
      isKerr ? 0 : slopes.u,
      steepening ? times(times(factor, ofFlux), flux) : 0,
      coefficients.length > 0 ? times(factor, timesCrossSymbols(parts.rest, wave, coefficients)) : 0,
    );
  }

  const inFourierSpace =
    flux.length + coefficients.length > 0
      ? compilePass({ team, mesh: modes.mesh }, (t) => assign(slopes.u, spectralSlopes(t)))
      : undefined;
  const inPlace = [...new Set([...slopes.u, ...flux])];
  const [targets, sources] = [
    [...inPlace, ...coefficients],
    [...inPlace, ...u],
  ];

  return {
    update(t) {
      team.phase("nonlocal terms");
      nonlocal.update(t);
      magnetic?.update(t);
      gradient?.update();
      team.phase("slopes");
      modes.forward(targets, sources, { before: onGrid.work(t), after: inFourierSpace?.work(t) });
      team.phase("sums of slopes");
    },
    grossRates: (t) => ratesAt(t).map(withoutCancellation),
    kernelFields: nonlocal.fields,
    lookAt(others, t) {
      bind(fieldsOf(values), fieldsOf(others));
      nonlocal.update(t);
    },
    at,
  };
}
