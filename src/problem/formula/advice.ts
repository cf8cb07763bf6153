// What to say of a name or a number that a formula cannot take.
import { suggest } from "../suggest.js";
import { FUNCTIONS } from "./expression.js";
import { FUNCTION_NAMES, functionNamed } from "./names.js";
import type { Token } from "./tokens.js";

/** The functions that other languages have and formulas lack, in lower case, with what to write. None is a misspelling. */
// biome-ignore format: a table
const RECIPES = byName({
  "sinc": "It has two conventions. Write np.sinc(x) for sin(pi*x)/(pi*x), or np.sinc(x/pi) for sin(x)/x.",
  "pow power": "Write a^b.",
  "square": "Write a^2.",
  "cbrt cuberoot": "Write sign(a)*abs(a)^(1/3).",
  "exp2": "Write 2^a.",
  "expm1": "Write exp(a) - 1.",
  "log1p": "Write log(1 + a).",
  "log2": "Write log(a)/log(2).",
  "lg": "Write log10(a).",
  "cis": "Write exp(i*a).",
  "if ifelse piecewise which": "Write condition ? a : b.",
  "heavisidetheta unitstep step theta boole": "Write heaviside(x), or a comparison such as (x > 0), which is 1 or 0.",
  "rect unitbox box": "Write (abs(x) < 1/2).",
  "clip clamp": "Write min(max(a, low), high).",
  "ceiling": "Write ceil(a).",
  "rint nint around": "Write round(a), which takes a half to the even number.",
  "trunc fix int": "Write sign(a)*floor(abs(a)).",
  "fmod rem remainder modulo": "Write mod(a, b), which has the sign of b, or sign(a)*mod(abs(a), abs(b)) for that of a.",
  "norm": "Write hypot(a, b) for a length, or abs(a) for a modulus.",
  "normalise normalized normalised": "Write normalize(f).",
  "sgn signum": "Write sign(a).",
  "fabs absolute": "Write abs(a).",
  "abs2": "Write abs(a)^2.",
  "re": "Write real(a).",
  "im": "Write imag(a).",
  "phase": "Write arg(a).",
  "cot": "Write 1/tan(a).",
  "sec": "Write 1/cos(a). The hyperbolic secant is sech(a).",
  "csc cosec": "Write 1/sin(a).",
  "coth": "Write 1/tanh(a).",
  "csch cosech": "Write 1/sinh(a).",
  "acot arccot": "Write atan(1/a).",
  "asec arcsec": "Write acos(1/a).",
  "acsc arccsc": "Write asin(1/a).",
  "acoth arccoth": "Write atanh(1/a).",
  "asech arcsech": "Write acosh(1/a).",
  "acsch arccsch": "Write asinh(1/a).",
  "sind cosd tand deg2rad radians": "Angles are in radians, as in sin(a*pi/180).",
  "sinpi cospi": "Write the factor out, as in sin(pi*a).",
  "delta diracdelta dirac": "Write a narrow Gaussian of the same area, which the grid resolves.",
  "jv jn j0 j1 bessel": "Write besselj(n, a).",
  "hermiteh eval_hermite": "Write hermite(n, a), which is the physicists' polynomial.",
  "laguerrel genlaguerre eval_laguerre eval_genlaguerre": "Write laguerre(n, alpha, a), with alpha = 0 for the plain polynomial.",
  "random randomreal uniform": "Write rand(), which is uniform on 0 to 1.",
  "normal gauss standard_normal": "Write randn(), which is Gaussian with a variance of 1.",
  "erfi gamma factorial airy airyai besseli besselk bessely iv kv legendre legendrep sn cn dn jacobisn jacobicn jacobidn ellipj":
    "Compute the values elsewhere, and give them in a file under [tables].",
  "sum mean grad": "A formula sees one point at a time.",
  "diff integral expect peak": "A formula sees one point at a time. This belongs under [observables].",
});

// biome-ignore format: a table
const NAME_HINTS = byName({
  "e E": "Write exp(...) for a power of e, and exp(1) for e itself.",
  "j": "The imaginary unit is i, or 1j.",
  "u psi": "A formula cannot use the field itself. In equation.nonlinearity, rho stands for |u|^2.",
  "r": 'Define it under [parameters], as in r = "sqrt(x^2+y^2)".',
  "exact": "Only [walls] takes this word. Without [initial], a run starts from the exact solution.",
  "Pi PI M_PI": "Write pi.",
  "inf Inf Infinity": "Write a large number, or end the box at a Dirichlet wall.",
});

function byName(table: Record<string, string>): Map<string, string> {
  return new Map(
    Object.entries(table).flatMap(([names, text]) => names.split(" ").map((name) => [name, text] as const)),
  );
}

const LONGEST_PRODUCT = 40;

/** The fewest known names that spell a word: "k0x" is k0 and x. */
function factorsOf(word: string, known: readonly string[]): string[] | undefined {
  if (word.length > LONGEST_PRODUCT) return undefined;
  const best: (string[] | undefined)[] = [[]];
  for (let end = 1; end <= word.length; end++) {
    const ways = known.flatMap((name) => {
      const before = word.endsWith(name, end) ? best[end - name.length] : undefined;
      return before ? [[...before, name]] : [];
    });
    best[end] = ways.sort((a, b) => a.length - b.length)[0];
  }
  return best[word.length];
}

/** "ix" as i*x, "sinx" as sin(x) and "x2" as x^2, if the parts are known. A known name stays as it is. */
export function spelledOut(word: string, known: readonly string[]): string | undefined {
  const product = (text: string): string | undefined => factorsOf(text, known)?.join("*");
  const applied = Object.keys(FUNCTIONS)
    .sort((a, b) => b.length - a.length)
    .flatMap((name) => {
      const argument = word.startsWith(name) && product(word.slice(name.length));
      return argument ? [`${name}(${argument})`] : [];
    });
  return product(word) ?? applied[0] ?? (/^(x|y|z|t|rho)[2-9]$/.test(word) ? word.replace(/\d/, "^$&") : undefined);
}

/** "isin" as i*sin, for a word before a bracket. */
function productWithFunction(word: string, known: readonly string[]): string | undefined {
  for (let split = 1; split < Math.min(word.length, LONGEST_PRODUCT); split++) {
    const factors = functionNamed(word.slice(split)) && factorsOf(word.slice(0, split), known);
    if (factors) return [...factors, word.slice(split)].join("*");
  }
  return factorsOf(word, known)?.concat("").join("*");
}

/** For a name before a round bracket. */
export function explainUnknownFunction(name: string, known: readonly string[], more: readonly string[] = []): string {
  const [lowerCase, product] = [name.toLowerCase(), productWithFunction(name, known)];
  const own = functionNamed(lowerCase);
  const advice = own
    ? `Did you mean "${own}"?`
    : (RECIPES.get(lowerCase) ??
      (product ? `For a product, write ${product}(...).` : suggest(name, [...new Set([...FUNCTION_NAMES, ...more])])));
  return `there is no function "${name}". ${advice}`;
}

/** For a name before a square bracket, as Mathematica writes a function. */
export function explainSquareCall(name: string, known: readonly string[]): string {
  const own = functionNamed(name.toLowerCase());
  if (!own) return `${explainUnknownFunction(name, known)} Only round brackets group.`;
  const swapped = own === "atan" ? " ArcTan[x, y] is atan2(y, x)." : "";
  return `functions are in lower case and take round brackets. Write ${own}(...).${swapped}`;
}

/** `known` are the names that this formula may use. */
export function explainUnknownName(name: string, known: readonly string[]): string {
  const hint = NAME_HINTS.get(name);
  if (hint) return `"${name}" is not defined. ${hint}`;
  const meant = spelledOut(name, known) ?? spelledOut(name.replace(/k(?=[xyz]$)/, "k0"), [...known, "k0"]);
  // Every one-letter name is one edit away from every other, so only a change of case counts as a near miss.
  const likely = known.filter((other) => other.length > 1 || other.toLowerCase() === name.toLowerCase());
  const guess = meant ? `Did you mean ${meant}?` : suggest(name, likely);
  const fix = guess.startsWith("Did you mean") ? `${guess} Otherwise define` : "Define";
  return `"${name}" is not defined. ${fix} it under [parameters].`;
}

/** For a number that is followed by what belongs to it in another notation. */
export function explainNumber(formula: string, { start }: Token): string | undefined {
  const rest = formula.slice(start);
  const [grouped] = /^[\d.]+(?:_\d+|['’\s]\d{3}(?!\d))+(?:\.\d+)?(?:[eE][-+]?\d+)?/.exec(rest) ?? [];
  if (grouped) return `digits are not grouped. Write ${grouped.replace(/[_'’\s]/g, "")}`;
  const [, digits, exponent] = /^([\d.]+)(?:[dD]|\*\^)([-+]?\d+)/.exec(rest) ?? [];
  if (exponent) return `an exponent is written with e. Write ${digits}e${exponent}`;
  const [, plain] = /^([\d.]+(?:[eE][-+]?\d+)?)_[a-z]/i.exec(rest) ?? [];
  if (plain) return `a number takes no suffix. Write ${plain}`;
  return /^\d*\.\d*\.\d/.test(rest) ? "a number has one decimal point at most." : undefined;
}
