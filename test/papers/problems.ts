// The problems of the 1D papers, by the names that the verification page uses.
import type { Row, Settings } from "./paper.js";

type Setup = Pick<Row, "problem" | "example" | "set">;

function named<Name extends string>(setups: Record<Name, [example: string, set: Settings]>): Record<Name, Setup> {
  const entries = Object.entries<[string, Settings]>(setups);
  return Object.fromEntries(entries.map(([problem, [example, set]]) => [problem, { problem, example, set }])) as never;
}

const NARROW = { "grid.x": [-10, 10] };

const hirota = (P1: string, P2: string, d1: number, d2: number) => ({
  "parameters.P1": P1,
  "parameters.P2": P2,
  "parameters.d1": d1,
  "parameters.d2": d2,
});

export const TAHA = named({
  S1: ["taha-soliton", {}],
  S2: ["taha-soliton", { "parameters.eta": 1 }],
  S4: ["taha-soliton", { "parameters.eta": 2, ...NARROW }],
  S6: ["taha-soliton", { "parameters.eta": 3, ...NARROW }],
  H1: ["taha-two-solitons", { ...hirota("1-0.25*i", "0.5+0.15*i", -2, 0), "time.end": 2.5 }],
  H2: ["taha-two-solitons", {}],
  H3: ["taha-two-solitons", { ...hirota("4-2*i", "3+i", -9.04, 2.1), ...NARROW }],
});

const saturable = (rho: string) => `4*${rho}/(1+${rho})`;
const logarithmic = (rho: string) => `-ln(1+${rho})`;
const wave = (g: typeof saturable) => ({ "equation.nonlinearity": g("rho"), "parameters.g4": g("4") });
const gauss = (g: typeof saturable) => ({ "equation.nonlinearity": g("rho"), "parameters.g_exact": g("density") });

export const CHANG_1999 = named({
  one: ["chang-1999-soliton", {}],
  two: ["chang-1999-two-solitons", {}],
  "wave-quintic": ["chang-1999-plane-wave", {}],
  "wave-sat": ["chang-1999-plane-wave", wave(saturable)],
  "wave-log": ["chang-1999-plane-wave", wave(logarithmic)],
  "gauss-quintic": ["chang-1999-gaussian", {}],
  "gauss-sat": ["chang-1999-gaussian", gauss(saturable)],
  "gauss-log": ["chang-1999-gaussian", gauss(logarithmic)],
});

/** `[method]` as settings. */
export function method(scheme: string, options: Record<string, string | number> = {}): Settings {
  return Object.fromEntries(Object.entries({ scheme, ...options }).map(([key, value]) => [`method.${key}`, value]));
}

export function crankNicolson(nonlinear: string): Settings {
  return method("crank-nicolson", { space: "central", nonlinear });
}

export function resolution(intervals: number, steps: number): Settings {
  return { "grid.intervals": intervals, "time.steps": steps };
}
