// What the terms of the equation depend on, and the names under which formulas know it.
import { density, imaginary, type Real, type RealValue, real, type Values } from "../fields/algebra.js";
import type { Bindings } from "../fields/formulas/lower.js";
import { densityOf } from "../problem/formula/variables.js";

/** At a point of the grid, besides its coordinates. A term throws if it misses something. */
export interface Local {
  t: Real;
  /** The components. */
  u?: Values;
  /** The total density and each component's, as g sees them. By default they are those of `u`. */
  rho?: RealValue;
  densities?: readonly RealValue[];
  /** Phi */
  phi?: RealValue;
  /** L */
  longWave?: RealValue;
  /** Im(conj(u) u_x) */
  current?: Real;
  /** The fields and the noises. */
  named?: Bindings;
}

/** At a mode. */
export interface Wave {
  t: Real;
  /** kx, ky and kz as far as the grid has them, and k: the `bindings` of `Modes`. */
  wavenumbers: Bindings;
  /** The noises. */
  named?: Bindings;
}

export function needed(at: Local, name: "rho" | "phi" | "longWave" | "current"): Real {
  const value = at[name] ?? (name === "rho" && at.u ? density(at.u) : undefined);
  if (value === undefined) throw new Error(`a term of the equation needs ${name}`);
  return real(value);
}

/** The density of one component, or with no `component` that of all. */
export function densityAt(at: Local, component: number | undefined): Real {
  if (component === undefined) return needed(at, "rho");
  const value = at.densities?.[component] ?? (at.u && density(at.u[component]));
  if (value === undefined) throw new Error("a term of the equation needs the density of each component");
  return real(value);
}

/** For V, f and the coefficients. */
export const givenAt = ({ t, named }: Pick<Local, "t" | "named">): Bindings => ({ ...named, t });

/** For g: the densities too. */
export function densitiesAt(components: readonly string[], at: Local): Bindings {
  const rho = needed(at, "rho");
  const isKnown = at.densities || at.u;
  const each = components.length === 1 ? [rho] : isKnown ? components.map((_, m) => densityAt(at, m)) : [];
  return { ...givenAt(at), ...Object.fromEntries(each.map((value, m) => [densityOf(components[m]), value])), rho };
}

/** For C, a rate and a kernel's `of`: the components too. No Raman response delays their densities. */
export function componentsAt(components: readonly string[], { t, u, named }: Local): Bindings {
  if (!u) throw new Error("a term of the equation needs the components");
  const parts = components.map((name, m) => [name, { re: real(u[m]), im: imaginary(u[m]) }]);
  return { ...Object.fromEntries(parts), ...densitiesAt(components, { t, u, named }) };
}

/** For a symbol. */
export const wavenumbersAt = (at: Wave): Bindings => ({ ...givenAt(at), ...at.wavenumbers });
