// What the block method does to one of its vectors at a time.
import { density, imaginary, minus, over, overlap, plus, type Real, real, times } from "../../fields/algebra.js";
import { bind, realField, standInsFor } from "../../fields/field.js";
import { coordinate, exp, select } from "../../fields/formulas/graph.js";
import { assign, compilePass, integrate } from "../../fields/pass.js";
import { normalField } from "../../fields/random.js";
import { streamNamed } from "../../problem/formula/random.js";
import { betweenWalls } from "./guess.js";
import { compileOnLists, createFields, type Fields, type Search, total } from "./lists.js";
import { createPreconditioner, type Preconditioner, type Stage } from "./preconditioner.js";
import type { Parts } from "./step.js";
import { openness } from "./trap.js";

export interface Level {
  /** From the lowest floor of the traps. */
  value: number;
  /** As in an `Evaluation`. */
  scale: number;
  residual: number;
}

/** All but `floor` and `advance` are collective. */
interface Members {
  floor(): number;
  fillWithNoise(x: Fields, index: number): void;
  applyHamiltonian(target: Fields, x: Fields): void;
  /** Sets the residual r of an x of mass 1. */
  evaluate(r: Fields, x: Fields, Hx: Fields): Level;
  precondition(z: Fields, r: Fields, level: Level, stage: Stage): void;
  advance: Preconditioner["advance"];
  /** Puts x into u, with the given mass and a phase that rounding does not decide. */
  show(x: Fields): void;
}

export function createMembers(search: Search, { u, kinetic, pointwise }: Parts): Members {
  const { team, mesh, problem, goal, bands, isComplex } = search;
  const { axes, seed } = problem;
  const { traps, potentials, couplings } = pointwise;
  const [x, Hx, r, z] = Array.from({ length: 4 }, () => standInsFor(u));
  const W = u.map(() => realField(team, mesh));
  const floor = (): number => Math.min(...traps.map((trap) => trap.floor));

  const setPotentials = compileOnLists(search, (offset) => assign(W, plus(potentials(u.map(() => 1)), offset)));
  team.setUp(() => {
    pointwise.follow(u);
    setPotentials(traps.map((trap) => trap.floor - floor()));
  });

  const key = { seed, stream: streamNamed("ground_state") };
  // Noise in a high wall would swamp all else.
  const envelopes = W.map((height) => select(betweenWalls(axes, 1), openness(bands.topKinetic, real(height)), 0));
  const fillWithNoise = compileOnLists(search, (draw) =>
    x.map((own, m) => assign(own, times(envelopes[m], normalField(key, draw[m], isComplex)))),
  );
  const addPointwise = compilePass(search, () => assign(Hx, plus(Hx, times(W, x), couplings(x))));
  const measure = compilePass(search, () =>
    [density(x), overlap(x, Hx), overlap(x, times(W, x)), isComplex ? overlap(x, couplings(x)) : 0].map(integrate),
  );
  // In a high wall the error of x is r / V. Its energy is below rounding, so no choice by energies can lower r there.
  const setResidual = compilePass(search, (value) => [
    assign(r, minus(Hx, times(value, x))),
    integrate(density(times(envelopes, r))),
  ]);
  const preconditioner = createPreconditioner(search, { kinetic, traps, W, r, z, work: createFields(search) });

  // A weight with no symmetry, so that the integral vanishes for no state.
  const slant = axes.map(({ name, from, to }, axis) =>
    over(minus(coordinate(name), from), (to - from) / Math.sqrt(2 + axis)),
  );
  const weighted = plus(0, ...x.map((own, m) => times(exp(plus(-m, ...slant)), density(own), own)));
  const measurePhase = compilePass(search, () => [real(weighted), imaginary(weighted)].map(integrate), { once: true });
  const put = compilePass(search, (re: Real, im: Real) => assign(u, times(isComplex ? { re, im } : re, x)));

  return {
    floor,
    advance: preconditioner.advance,
    fillWithNoise(target, index) {
      bind(x, target);
      fillWithNoise(x.map((_, m) => index * x.length + m));
    },
    applyHamiltonian(target, source) {
      kinetic.apply(target, source);
      bind([...Hx, ...x], [...target, ...source]);
      addPointwise();
    },
    evaluate(residual, state, image) {
      bind([...r, ...x, ...Hx], [...residual, ...state, ...image]);
      const [mass, ...integrals] = measure();
      const [value, potential, coupling] = integrals.map((integral) => integral / mass);
      const scale = total([bands.lowestMode, Math.abs(value - potential - coupling), Math.abs(coupling), bands.depth]);
      return { value, scale, residual: Math.sqrt(setResidual(value)[0] / mass) / scale };
    },
    precondition(target, source, { value, scale }, stage) {
      bind([...z, ...r], [...target, ...source]);
      preconditioner.apply(
        stage,
        x.map(() => value),
        x.map(() => scale),
      );
    },
    show(state) {
      bind(x, state);
      const [re, im] = measurePhase();
      const [size, modulus] = [Math.sqrt(goal.mass), Math.hypot(re, im)];
      if (modulus > 0) put(size * (re / modulus), -size * (im / modulus));
      else put(size, 0);
    },
  };
}
