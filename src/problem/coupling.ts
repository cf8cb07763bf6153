// C_m, parted into what acts point by point and what acts in Fourier space.
import { inputError } from "../errors.js";
import type { Expression, Formula } from "./formula/expression.js";
import { isLinearIn, summandsOf } from "./formula/linearity.js";
import { call, isZero, substituted } from "./formula/nodes.js";
import { toFormula } from "./formula/scope.js";
import { usesAny, variablesOf, WAVENUMBERS } from "./formula/variables.js";
import type { ComponentTerms } from "./problem.js";

const sumOf = (terms: readonly Expression[]): Expression => terms.reduce((sum, term) => call("add", sum, term));

function checkSpectralTerm(key: string, term: Expression, components: readonly string[]): void {
  const rule =
    "A term with kx, ky, kz or k acts in Fourier space, so it must be a function of those and t, times one component, as in (kx - i*ky)*b.";
  const local = [...variablesOf(term)].find((name) => ![...WAVENUMBERS, "t", ...components].includes(name));
  if (local) {
    const fix =
      "For a derivative with a factor that varies in space, use equation.vector_potential, rotation or steepening.";
    throw inputError(key, `a term has both a wavenumber and ${local}. ${rule} ${fix}`);
  }
  if (!isLinearIn(term, components)) {
    const fix = "For a derivative of a real product, define it under [fields], with a kernel such as i*kx.";
    throw inputError(key, `a wavenumber multiplies a product, a conjugate or a function of components. ${rule} ${fix}`);
  }
}

export function partCoupling(
  formula: Formula | undefined,
  components: readonly string[],
): Pick<ComponentTerms, "coupling" | "spectralCouplings"> {
  if (!formula) return {};
  const { key, text, tree } = formula;
  const terms = summandsOf(tree, components);
  if (terms.some((term) => !usesAny(term, components))) {
    throw inputError(
      key,
      `a term has no component (${components.join(", ")}) in it, and a coupling is not multiplied by one. Put a factor of the field itself in equation.nonlinearity or potential, and a drive in equation.source.`,
    );
  }
  const spectral = terms.filter((term) => usesAny(term, WAVENUMBERS));
  if (spectral.length === 0) return { coupling: formula };
  for (const term of spectral) checkSpectralTerm(key, term, components);
  const pointwise = terms.filter((term) => !spectral.includes(term));
  const factorOf = (component: string): Expression =>
    components.reduce((rest, name) => substituted(rest, name, Number(name === component)), sumOf(spectral));
  return {
    coupling: pointwise.length > 0 ? toFormula(key, text, sumOf(pointwise)) : undefined,
    spectralCouplings: components
      .map((name, component) => ({ component, symbol: toFormula(key, text, factorOf(name)) }))
      .filter(({ symbol }) => !isZero(symbol.tree)),
  };
}
