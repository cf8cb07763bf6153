import type { Domain } from "../fields/domain.js";
import type { Terms } from "./terms.js";

/** What a scheme is built from, on each thread. Above the operators and solvers, the team is only handed on. */
export interface Context extends Domain {
  terms: Terms;
  /** Running totals, for the stepper to add to. `linear` counts V-cycles and other linear iterations. */
  iterations: { linear: number; nonlinear: number };
  /** Tells the user, once per `topic` in a run. Only the leading thread's calls count. */
  warn(topic: string, message: string): void;
}
