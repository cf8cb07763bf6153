import { ablowitzLadik } from "./ablowitz-ladik/index.js";
import { adi } from "./adi/index.js";
import { crankNicolson } from "./crank-nicolson/index.js";
import { galerkin } from "./galerkin/index.js";
import { hopscotch } from "./hopscotch/index.js";
import { interactionPicture } from "./interaction-picture/index.js";
import { leapfrog } from "./leapfrog/index.js";
import { rungeKutta } from "./runge-kutta/index.js";
import type { Scheme } from "./scheme.js";
import { semiImplicit } from "./semi-implicit/index.js";
import { splitStep } from "./split-step/index.js";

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
  interactionPicture,
];
