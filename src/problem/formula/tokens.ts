export interface Token {
  kind: "number" | "name" | "symbol" | "end";
  /** In its standard spelling. */
  text: string;
  /** Whether a name came with NumPy's prefix. */
  isNumPy?: boolean;
  /** Where it starts and ends in the formula. */
  start: number;
  end: number;
}

export const NAME = /[\p{L}_][\p{L}\p{M}\d_₀-₉]*/u;

const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+−]?\d+)?(?:[ijJ](?![\p{L}\d_]))?/u;
const MODULE = /(?:np|numpy|math|cmath|Math)\./u;
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";

const TOKEN = new RegExp(
  [
    /[\s\u200b]+/u.source,
    `(?<number>${NUMBER.source})`,
    `(?:${MODULE.source})?(?<name>${NAME.source})`,
    `(?<exponent>[${SUPERSCRIPTS}]+)`,
    /(?<symbol>\*\*|[<>=!~]=|\.[*/^]|&&|\|\||[\s\S])/u.source,
  ].join("|"),
  "gu",
);

// biome-ignore format: a table
const SPELLINGS: Record<string, string> = {
  "**": "^", ".^": "^", ".*": "*", "./": "/", "~=": "!=", "&&": "&", "||": "|",
  "−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "∗": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!=",
};

/** Never fails: a character that means nothing becomes a symbol, which the parser explains. */
export function tokenize(formula: string): Token[] {
  const tokens: Token[] = [];
  for (const match of formula.matchAll(TOKEN)) {
    const { number, name, exponent, symbol } = match.groups ?? {};
    const push = (kind: Token["kind"], text: string): void => {
      tokens.push({ kind, text, start: match.index, end: match.index + match[0].length });
    };
    if (number) push("number", number.replace("−", "-"));
    if (name) push("name", name);
    if (name && /^(np|numpy)\./.test(match[0])) tokens[tokens.length - 1].isNumPy = true;
    if (symbol) push("symbol", SPELLINGS[symbol] ?? symbol);
    if (exponent) {
      push("symbol", "^");
      push("number", [...exponent].map((digit) => "0123456789-"[SUPERSCRIPTS.indexOf(digit)]).join(""));
    }
  }
  return [...tokens, { kind: "end", text: "", start: formula.length, end: formula.length }];
}
