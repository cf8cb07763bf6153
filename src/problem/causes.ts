// Words for numerical failures, which name only the terms that a problem has.
import { PsigridError } from "../errors.js";
import { distinctTerms, formulasOf } from "./components.js";
import { isComputed } from "./formula/variables.js";
import type { Problem } from "./problem.js";

/** A failure in code that does not know the equation. The time loop, which does, has it explained. */
export class UnexplainedFailure extends PsigridError {
  constructor(
    fact: string,
    readonly explain: (problem: Problem) => string,
  ) {
    super("numerical", fact);
  }
}

export function explained(error: PsigridError, problem: Problem): string {
  return error instanceof UnexplainedFailure ? `${error.message} ${error.explain(problem)}` : error.message;
}

/** "a, b or c" */
export function listed(words: readonly string[], conjunction: "and" | "or"): string {
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} ${conjunction} ${words.at(-1)}` : words.join("");
}

/** The terms that make up W, the factor of u in the equation. */
export function termsOfW({ equation }: Problem): string[] {
  const { longWave, poisson } = equation;
  const [[potential], [nonlinearity]] = [distinctTerms(equation, "potential"), distinctTerms(equation, "nonlinearity")];
  const names = [
    potential && "potential",
    nonlinearity && "nonlinearity",
    longWave && "long wave",
    poisson && "Poisson term",
  ];
  return names.filter((name) => name !== undefined);
}

/** "the potential or the nonlinearity" */
export function anyTermOfW(problem: Problem): string {
  const names = termsOfW(problem).map((name) => `the ${name}`);
  return listed(names, "or") || "the kinetic term";
}

function causesOfBlowUp({ equation, walls, time }: Problem): string {
  const { byComponent, steepening, rates = [] } = equation;
  const factors = byComponent.flatMap(({ potential, nonlinearity, dispersion }) => [
    potential,
    nonlinearity,
    dispersion,
  ]);
  const gains = factors.flatMap((term) =>
    (term?.kind === "formula" ? term.tree : term)?.complex ? [term?.key ?? ""] : [],
  );
  // The others have been found finite before the first step.
  const changing = [...formulasOf(equation), ...Object.values(walls)].flatMap(({ key, variables }) =>
    variables.some((name) => name === "t" || isComputed(name)) ? [key] : [],
  );
  const causes = [
    time.kind === "adaptive"
      ? "steps too long for the scheme (lower time.tolerance)"
      : "a step too long for the scheme (raise time.steps)",
    byComponent.some(({ nonlinearity }) => nonlinearity) && "a solution that collapses",
    steepening && "a shock",
    gains.length > 0 && `any gain in ${listed([...new Set(gains)], "or")}`,
    byComponent.some(({ coupling, spectralCouplings }) => coupling ?? spectralCouplings) && "a coupling that amplifies",
    rates.length > 0 &&
      `a field that runs away (${listed(
        rates.map(({ name }) => name),
        "or",
      )})`,
    changing.length > 0 && `a value of ${listed([...new Set(changing)], "or")} that is not finite`,
  ].filter((cause) => typeof cause === "string");
  return `The likely ${causes.length > 1 ? "causes are" : "cause is"} ${listed(causes, "or")}.`;
}

/** For values that are no longer finite. */
export function blowUpError(fact: string): PsigridError {
  return new UnexplainedFailure(fact, causesOfBlowUp);
}
