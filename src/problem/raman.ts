import { isZero } from "./formula/nodes.js";
import type { Scope } from "./formula/scope.js";
import type { Raman } from "./problem.js";
import type { Entry } from "./table.js";
import { readRealFormula } from "./term.js";

export function readRaman(entry: Entry, scope: Scope): Raman | undefined {
  const table = entry.table(["fraction", "tau1", "tau2", "response"]);
  const fraction = table.at("fraction").number(scope);
  if (fraction < 0 || fraction > 1) table.at("fraction").fail(`must lie between 0 and 1, but is ${fraction}.`);
  for (const time of ["tau1", "tau2"]) table.oneOf(["response", time]);
  const written = table.optional("response");
  const response = written && readRealFormula(written, scope, ["x"]);
  if (response && isZero(response.tree))
    written.fail("it is 0, and cannot be scaled to an integral of 1. Set fraction = 0 for none.");
  const shape = response
    ? { response }
    : { tau1: table.at("tau1").positive(scope), tau2: table.at("tau2").positive(scope) };
  return fraction > 0 ? { fraction, ...shape } : undefined;
}
