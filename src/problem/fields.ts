// [fields]: real fields beside the components.
import type { Variable } from "./formula/expression.js";
import type { Scope } from "./formula/scope.js";
import type { Axis, Equation, KernelField, RateField } from "./problem.js";
import { isTable, type Table } from "./table.js";
import { readRealFormula, wavenumbersOf, withOneWavenumber } from "./term.js";

const MUST_BE_REAL = "Take its real or imag, or use a component for a complex field.";

/** `scope` knows the components. `variables` are those of `of`, and `computed` what a rate may use as well. */
export function readFields(
  table: Table,
  scope: Scope,
  axes: readonly Axis[],
  { variables, computed }: Record<"variables" | "computed", readonly Variable[]>,
): Pick<Equation, "kernels" | "rates"> {
  const kernels: KernelField[] = [];
  const rates: RateField[] = [];
  for (const name of table.names) {
    const entry = table.at(name);
    const shape = 'a table such as { kernel = "exp(-k^2)" } or { rate = "1 - rho" }';
    const keys = isTable(entry.value) ? entry.table(["kernel", "of", "rate"]) : entry.expected(shape);
    const kind = keys.oneOf(["kernel", "rate"]) ?? entry.fail(`it needs a kernel or a rate. Give ${shape}.`);
    const [given, of] = [keys.at(kind), keys.optional("of")];
    if (kind === "rate") {
      of?.fail("belongs to a kernel, and this field has a rate. Remove it.");
      rates.push({ name, rate: readRealFormula(given, scope, [...variables, ...computed], MUST_BE_REAL) });
      continue;
    }
    kernels.push({
      name,
      kernel: withOneWavenumber(scope.formula(given.key, given.formulaSource(), wavenumbersOf(axes)), axes),
      of: of ? readRealFormula(of, scope, variables, MUST_BE_REAL) : scope.formula(keys.at("of").key, "rho", ["rho"]),
    });
  }
  return { kernels: kernels.length > 0 ? kernels : undefined, rates: rates.length > 0 ? rates : undefined };
}
