import type { Axis, Equation } from "../problem.js";

/** The fields of a result. */
export function storedFields({ components, longWave, poisson, kernels = [], rates = [] }: Equation): string[] {
  const named = [...kernels, ...rates].map(({ name }) => name);
  return [...components, ...(longWave ? ["long_wave"] : []), ...(poisson ? ["poisson_potential"] : []), ...named];
}

/** All that some scheme reports for this equation, in a run or in a search for its ground state. */
export function invariantNames(axes: readonly Axis[], { components, longWave }: Equation): string[] {
  return [
    ...["mass", "energy", "chemical_potential", "residual"],
    ...components.map((name) => `mass_${name}`),
    ...axes.map(({ name }) => `momentum_${name}`),
    ...(axes.length > 1 ? ["angular_momentum"] : []),
    ...(longWave ? ["long_wave_mass"] : []),
  ];
}

export function diagnosticNames(axes: readonly Axis[], equation: Equation): string[] {
  return [...invariantNames(axes, equation), "max_abs", ...storedFields(equation).map((name) => `max_abs_${name}`)];
}
