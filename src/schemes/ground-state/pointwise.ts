import type { Local } from "../../equation/local.js";
import { createNonlocal, type Nonlocal } from "../../equation/nonlocal.js";
import {
  density,
  minus,
  over,
  overlap,
  plus,
  type Real,
  real,
  times,
  type Value,
  type Values,
} from "../../fields/algebra.js";
import { bind, standInsFor } from "../../fields/field.js";
import { select } from "../../fields/formulas/graph.js";
import type { Work } from "../../fields/pass.js";
import { usesAny } from "../../problem/formula/variables.js";
import type { Fields, Search } from "./lists.js";
import { hasLinearCouplings } from "./refusals.js";
import { bareTrap, type Trap } from "./trap.js";

/** The rest of H is W u + C, times the sign. Each W counts from the floor of its component's trap. */
export interface Pointwise {
  traps: readonly Trap[];
  /** The fields with a kernel, and Phi. */
  nonlocal: Nonlocal;
  /** Collective. Makes those belong to these fields, which `before` may write. */
  follow(fields: Fields, before?: Work): void;
  /** b_P Phi */
  selfField: Real;
  potentials(u: Values): Real[];
  couplings(u: Values): Value[];
  /** Roughly 2 rho g', by each component's own density. */
  stiffnesses(u: Values): Real[];
  /** The densities of the terms that could make u collapse: <u, N(u)>, and the energy. */
  interactions(u: Values): Real[];
}

/** Of a density, for a difference quotient. */
const STRETCH = -1 / 64;

/** A factory. `like` gives the kind of the fields. */
export function createPointwise(search: Search, traps: readonly Trap[], like: Fields): Pointwise {
  const { problem, terms, bands, isComplex } = search;
  const { sign } = bands;
  const followed = standInsFor(like);
  const nonlocal = createNonlocal(search, followed);
  const at = (u: Values): Local => ({ t: 0, u, phi: nonlocal.poisson?.phi, named: kernelFields });
  const kernelFields = Object.fromEntries(Object.entries(nonlocal.fields).map(([name, field]) => [name, real(field)]));
  const selfField = times(sign, terms.only("poisson").potential(at(followed)).re);

  const share = (name: "nonlinearity" | "potential", here: Local, m: number): Real =>
    terms.component(m).only(name).potential(here).re;
  /** `stretch` multiplies the component's own density. */
  function g(u: Values, m: number, stretch = 1): Real {
    const densities = u.map((own, n) => times(n === m ? stretch : 1, density(own)));
    const value = share("nonlinearity", { ...at(u), densities, rho: plus(0, ...densities) }, m);
    // Where u is 0 so is g u, even if g is a logarithm.
    return select(density(u[m]), times(sign, value), 0);
  }
  const couplings = (u: Values): Value[] =>
    u.map((_, m) => (isComplex ? times(sign, terms.component(m).coupling(at(u))) : 0));

  /** What the fields with a kernel add to V. */
  function moved(u: Values, m: number): Real {
    const V = problem.equation.byComponent[m].potential;
    const isMoved = V?.kind === "formula" && usesAny(V.tree, Object.keys(kernelFields));
    return isMoved ? times(sign, minus(share("potential", at(u), m), bareTrap(search, m))) : 0;
  }

  function interactions(u: Values): Real[] {
    const weighted = (part: typeof g): Real => plus(0, ...u.map((own, m) => times(density(own), part(u, m))));
    const isCoupled = !hasLinearCouplings(problem);
    const energy = terms.only("nonlinearity", ...(isCoupled ? ["coupling" as const] : [])).energy(at(u));
    return [
      plus(weighted(g), weighted(moved), isCoupled ? overlap(u, couplings(u)) : 0),
      plus(times(sign, energy), times(1 / 2, weighted(moved))),
    ];
  }

  return {
    traps,
    nonlocal,
    follow(fields, before) {
      bind(followed, fields);
      nonlocal.update(0, before);
    },
    selfField,
    potentials: (u) => u.map((_, m) => plus(traps[m].heights, g(u, m), selfField, moved(u, m))),
    couplings,
    stiffnesses: (u) => u.map((_, m) => over(minus(g(u, m, 1 + STRETCH), g(u, m)), STRETCH / 2)),
    interactions,
  };
}
