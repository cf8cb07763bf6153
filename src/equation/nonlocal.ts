// All that a pointwise term reads but cannot work out at its own point: fields with a kernel, Phi, and delayed densities.
import { density, I, type Real, real, times } from "../fields/algebra.js";
import { type ComplexField, type Field, type RealField, realField } from "../fields/field.js";
import { lower } from "../fields/formulas/lower.js";
import { assign, compilePass, type Work } from "../fields/pass.js";
import { inTurn, sweep } from "../fields/work.js";
import { createPoisson, type Poisson } from "../operators/poisson/poisson.js";
import { wavenumberBindings } from "../operators/spectral/modes.js";
import { createRealConvolution, type RealConvolution } from "../operators/spectral/real-convolution.js";
import { densityOf } from "../problem/formula/variables.js";
import type { Equation } from "../problem/problem.js";
import type { Context } from "./context.js";
import { componentsAt } from "./local.js";
import { ramanSymbol } from "./raman.js";

export interface Nonlocal {
  /** Whether `update` has nothing to work out. */
  isEmpty: boolean;
  /** Collective. Brings all below up to u. `before` may write u, and rides on the first transform. */
  update(t: number, before?: Work): void;
  /** Those with a kernel, by name. */
  fields: Record<string, RealField>;
  poisson?: Poisson & { phi: RealField };
  /** `rho` and each `rho_<component>`, as the nonlinearity and steepening see them: delayed, if they are read there. */
  densities: Record<string, Real>;
  /** d(rho)/dx of that density, if it was asked for. */
  slope?: Real;
  /** To be stored with the components. */
  outputs: Record<string, Field>;
}

interface Options {
  /** One that exists already. */
  poisson?: Nonlocal["poisson"];
  /** For a periodic x. */
  slope?: boolean;
}

/** A real field that is filled point by point, and then convolved. */
interface Part {
  field: RealField;
  fill(t: number): Work;
  convolve: RealConvolution;
}

/** The densities that a Raman response must delay. */
function delayedNames({ raman, byComponent, steepening }: Equation, names: readonly string[]): string[] {
  const isRead = (name: string): boolean =>
    byComponent.some(({ nonlinearity }) => nonlinearity?.variables.includes(name)) || (name === "rho" && !!steepening);
  return raman ? names.filter(isRead) : [];
}

function poissonOf(context: Context): Nonlocal["poisson"] {
  const solver = createPoisson(context, "spectral");
  return solver && { ...solver, phi: realField(context.team, context.mesh) };
}

/** A factory. u is read where it is at each update, so it may be swapped, or be stand-ins. */
export function createNonlocal(
  context: Context,
  u: readonly (RealField | ComplexField)[],
  options: Options = {},
): Nonlocal {
  const { team, mesh, problem } = context;
  const { axes, equation } = problem;
  const { components, kernels = [] } = equation;
  const parts: Part[] = [];

  function convolved(convolve: RealConvolution, value: (t: Real) => Real, field = realField(team, mesh)): RealField {
    parts.push({ field, convolve, fill: compilePass(context, (t) => assign(field, value(t))).work });
    return field;
  }

  const plain: Record<string, Real> = {
    ...Object.fromEntries(components.map((name, m) => [densityOf(name), density(u[m])])),
    rho: density(u),
  };
  const fields = Object.fromEntries(
    kernels.map(({ name, kernel, of }) => {
      const convolve = createRealConvolution(team, axes, (k) => lower(kernel, wavenumberBindings(k)));
      return [name, convolved(convolve, (t) => lower(of, componentsAt(components, { t, u })).re)];
    }),
  );

  const poisson = options.poisson ?? poissonOf(context);
  if (poisson)
    convolved(
      (phi, hook) => poisson.solveDensity(phi, hook?.before),
      () => plain.rho,
      poisson.phi,
    );

  const densities = { ...plain };
  const names = delayedNames(equation, Object.keys(plain));
  const response = ramanSymbol(context);
  if (names.length > 0) {
    const delay = createRealConvolution(team, axes, response);
    const delayed = (name: string): Real => real(convolved(delay, () => plain[name]));
    if (components.length === 1) densities.rho = densities[densityOf(components[0])] = delayed("rho");
    else for (const name of names) densities[name] = delayed(name);
  }
  const differentiate = options.slope && createRealConvolution(team, axes, (k) => times(I, k[0], response(k)));
  const slope = differentiate ? real(convolved(differentiate, () => plain.rho)) : undefined;

  return {
    isEmpty: parts.length === 0,
    update(t, before) {
      if (parts.length === 0) sweep(context, before);
      for (let index = 0; index < parts.length; index++) {
        const { field, fill, convolve } = parts[index];
        convolve(field, { before: inTurn(index === 0 ? before : undefined, fill(t)) });
      }
    },
    fields,
    poisson,
    densities,
    slope,
    outputs: { ...fields, ...(poisson && { poisson_potential: poisson.phi }) },
  };
}
