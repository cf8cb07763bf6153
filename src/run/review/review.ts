import type { Problem } from "../../problem/problem.js";
import type { Plan } from "../../schemes/scheme.js";
import type { Concern } from "../watch.js";
import { samplingConcerns } from "./sampling.js";
import { slipsIn } from "./slips.js";

/** What the formulas tell against a run before it starts. It needs `problem.initial`, which a resume lacks. */
export function review({ problem, plan }: { problem: Problem; plan: Plan }): Concern[] {
  return [...slipsIn(problem), ...samplingConcerns(problem, plan)];
}
