import { ablowitzLadik } from "./ablowitz-ladik.js";
import { adi } from "./adi.js";
import { crankNicolson } from "./crank-nicolson.js";
import { galerkin } from "./galerkin.js";
import { hopscotch } from "./hopscotch.js";
import { leapfrog } from "./leapfrog.js";
import { rungeKutta } from "./runge-kutta.js";
import type { Scheme } from "./scheme.js";
import { semiImplicit } from "./semi-implicit.js";
import { splitStep } from "./split-step.js";

/** The values of `method.scheme`. */
export const SCHEMES: readonly Scheme[] = [
  splitStep,
  crankNicolson,
  adi,
  rungeKutta,
  leapfrog,
  hopscotch,
  ablowitzLadik,
  semiImplicit,
  galerkin,
];
