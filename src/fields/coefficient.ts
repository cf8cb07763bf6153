import type { Address } from "../backend/memory.js";
import type { Team } from "../parallel/team.js";
import type { FieldSource } from "../problem/problem.js";
import { lower } from "./formulas/lower.js";
import { compile } from "./formulas/program.js";
import type { Mesh, Segment } from "./mesh.js";

/** A given function of the coordinates and the time: a potential, a source or an exact solution. */
export interface Coefficient {
  complex: boolean;
  dependsOnTime: boolean;
  /** Present if the value is the same everywhere and always. */
  constant?: { re: number; im: number };
  /** Rows of real values, to be read before the next call. `im` is 0 unless the coefficient is complex. */
  values(segment: Segment, t: number): { re: Address; im: Address };
}

/** With `once`, nothing is stored for the whole mesh: that suits what is seldom evaluated. */
export function createCoefficient(team: Team, mesh: Mesh, source: FieldSource, { once = false } = {}): Coefficient {
  const { re, im } = lower(source);
  const complex = source.kind === "formula" ? source.tree.complex : source.complex;
  const program = compile(team, mesh, complex ? [re, im] : [re], { once });
  const parts = { re: 0, im: 0 };
  return {
    complex,
    dependsOnTime: source.kind === "formula" && source.variables.includes("t"),
    constant: typeof re === "number" && typeof im === "number" ? { re, im } : undefined,
    values(segment, t) {
      const addresses = program.run(segment, t);
      parts.re = addresses[0];
      parts.im = complex ? addresses[1] : 0;
      return parts;
    },
  };
}
