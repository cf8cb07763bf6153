import { inputError } from "../../errors.js";
import { LIMITS } from "../limits.js";
import { explainNumber, explainSquareCall, explainUnknownFunction, spelledOut } from "./advice.js";
import { takesComplex } from "./evaluate.js";
import { type BuiltIn, type Expression, FUNCTIONS, isComparison } from "./expression.js";
import { type Functional, MORE_FUNCTIONS, TAKES_REALS, truthOf } from "./functions.js";
import { functionNamed } from "./names.js";
import { call, extentOf, imaginaryNumber, realNumber } from "./nodes.js";
import { type Token, tokenize } from "./tokens.js";

/** What the names in a formula stand for. */
export interface Names {
  /** Those that the formula may use, for advice. */
  known: readonly string[];
  lookUp(name: string): Expression | undefined;
  /** Functions besides those that are built in. */
  functions: Readonly<Record<string, Functional>>;
  /** The same, but before a bracket they win over a value of their name. */
  functionals: Readonly<Record<string, Functional>>;
  explainUnknown(name: string): string;
}

type Operators = Readonly<Record<string, BuiltIn>>;

const SUMS: Operators = { "+": "add", "-": "subtract" };
const PRODUCTS: Operators = { "*": "multiply", "/": "divide" };
// biome-ignore format: a table
const COMPARISONS: Operators = {
  "<": "less", "<=": "lessOrEqual", ">": "greater", ">=": "greaterOrEqual", "==": "equal", "!=": "notEqual",
};

const MODULUS = "Write abs(...) for a modulus.";

const SYMBOL_HINTS: readonly (readonly [RegExp, string])[] = [
  [/^[[\]{}]$/, "Only round brackets group."],
  [/^and$/, "Write & between conditions that must both hold, as in x > 0 & y > 0."],
  [/^or$/, "Write | between conditions of which either may hold, as in x > 0 | y > 0."],
  [/^(not|~|!)$/, "Write 1 - (x > 0) where a condition does not hold."],
  [/^\|$/, MODULUS],
  [/^=$/, "Give only the right-hand side, or compare with ==."],
  [/^(if|else)$/, "Write condition ? a : b."],
  [/^%$/, "Write mod(a, b) for a remainder."],
  [/^√$/, "Write sqrt(...)."],
  [/^\\$/, "Formulas are not LaTeX: write exp(x), pi and a/b."],
  [/^\)$/, 'It has no matching "(".'],
];

const EXCERPT_REACH = 30;

const ownIn = <Value>(table: Readonly<Record<string, Value>>, name: string): Value | undefined =>
  Object.hasOwn(table, name) ? table[name] : undefined;

/** Whether its form shows that it is 1 or 0. */
function isCondition(tree: Expression): boolean {
  if (tree.kind !== "call") return tree.kind === "number" && (tree.re === 0 || tree.re === 1);
  const { operation, args } = tree;
  if (operation === "select") return args.slice(1).every(isCondition);
  const keepsConditions = operation === "multiply" || operation === "subtract";
  return isComparison(operation) || (keepsConditions && args.every(isCondition));
}

/** Recursive descent, from the loosest binding to the tightest. */
class Parser {
  private readonly tokens: Token[];
  private position = 0;
  private nesting = 0;

  constructor(
    private readonly key: string,
    private readonly text: string,
    private readonly names: Names,
  ) {
    this.tokens = tokenize(text);
  }

  formula(): Expression {
    const tree = this.conditional();
    if (this.next.kind !== "end") this.unexpected();
    return tree;
  }

  private conditional(): Expression {
    const condition = this.either(this.comparison());
    const mark = this.next;
    if (!this.accept("?")) return condition;
    if (condition.complex) this.fail('the condition before "?" is complex. Compare its abs, real or imag.', mark);
    const chosen = this.nested(() => this.conditional());
    if (!this.accept(":")) this.fail('"?" needs a ":", as in x > 0 ? 1 : 0.', mark);
    const otherwise = this.nested(() => this.conditional());
    return this.bounded(call("select", condition, chosen, otherwise));
  }

  /** This and `both` are handed their first comparison, which keeps the stack of a deep formula short. */
  private either(first: Expression): Expression {
    let [tree, bars] = [this.both(first), 0];
    const operands = [tree];
    for (let mark = this.next; this.accept("|"); mark = this.next) {
      // The bars of a modulus must not pass for this operator, as they would in 2|x| - 1.
      const isClosing = ++bars > 1 && (this.next.kind === "end" || /^[*/^)?<>=,]/.test(this.next.text));
      if (isClosing) this.fail(`unexpected "|". ${MODULUS}`, mark);
      const right = this.both(this.comparison());
      operands.push(right);
      if (bars > 1 && !operands.every(isCondition)) this.fail(`"|" stands between conditions. ${MODULUS}`, mark);
      tree = this.bounded(
        call("select", this.condition(mark, tree), realNumber(1), truthOf(this.condition(mark, right))),
      );
    }
    return tree;
  }

  private both(first: Expression): Expression {
    let tree = first;
    for (let mark = this.next; this.accept("&"); mark = this.next) {
      const right = truthOf(this.condition(mark, this.comparison()));
      tree = this.bounded(call("select", this.condition(mark, tree), right, realNumber(0)));
    }
    return tree;
  }

  private condition(mark: Token, tree: Expression): Expression {
    return tree.complex ? this.fail(`"${mark.text}" ${TAKES_REALS}`, mark) : tree;
  }

  private comparison(): Expression {
    const left = this.sum();
    const mark = this.next;
    const operation = this.acceptOperator(COMPARISONS);
    if (!operation) return left;
    const tree = this.apply(mark, operation, left, this.sum());
    if (this.acceptOperator(COMPARISONS)) this.fail("comparisons do not chain. Write a < x & x < b.", mark);
    return tree;
  }

  private sum(): Expression {
    return this.chain(SUMS, () => this.chain(PRODUCTS, () => this.signed()));
  }

  private chain(operators: Operators, operand: () => Expression): Expression {
    let tree = operand();
    for (;;) {
      const mark = this.next;
      const operation = this.acceptOperator(operators);
      if (!operation) return tree;
      tree = this.apply(mark, operation, tree, operand());
    }
  }

  /** A sign binds less tightly than a power, and an exponent may have a sign of its own. */
  private signed(): Expression {
    const mark = this.next;
    const rest = (): Expression => this.nested(() => this.signed());
    if (this.accept("+")) return rest();
    if (this.accept("-")) return this.apply(mark, "negate", rest());
    const base = this.operand();
    return this.accept("^") ? this.apply(mark, "power", base, rest()) : base;
  }

  private operand(): Expression {
    const token = this.next;
    if (token.kind === "end") this.fail("the formula ends where a number or a name should follow.", token);
    if (this.accept("(")) {
      const tree = this.nested(() => this.conditional());
      this.close(token);
      return tree;
    }
    if (token.kind === "symbol") this.fail(`expected a number or a name, but found ${this.explain(token)}`, token);
    this.position++;
    if (token.kind === "name") return this.named(token);
    const notation = explainNumber(this.text, token);
    if (notation) this.fail(notation, token);
    const value = Number.parseFloat(token.text);
    if (!Number.isFinite(value)) this.fail("this number is too large for double precision.", token);
    return /[ijJ]$/.test(token.text) ? imaginaryNumber(value) : realNumber(value);
  }

  private named(token: Token): Expression {
    const bracket = this.next;
    const overriding = bracket.text === "(" ? ownIn(this.names.functionals, token.text) : undefined;
    const value = overriding ? undefined : this.names.lookUp(token.text);
    if (value) return value;
    if (!this.accept("(")) this.fail(this.explainWithoutBracket(token), token);
    if (token.text === "sinc" && token.isNumPy) return this.sinc(bracket);
    const functional = overriding ?? ownIn(this.names.functions, token.text) ?? ownIn(MORE_FUNCTIONS, token.text);
    if (functional) return this.bounded(functional(this.arguments(bracket), (cause) => this.fail(cause, token)));
    const name = functionNamed(token.text) as keyof typeof FUNCTIONS | undefined;
    if (!name)
      this.fail(explainUnknownFunction(token.text, this.names.known, Object.keys(this.names.functions)), token);
    const args = this.arguments(bracket);
    if ((name === "min" || name === "max") && args.length > 2) {
      return args.reduce((left, right) => this.apply(token, name, left, right));
    }
    const count = FUNCTIONS[name];
    if (args.length !== count) {
      const fix = args.length > count ? " Decimals take a point: 1.5, not 1,5." : "";
      this.fail(`${token.text} takes ${count === 1 ? "1 argument" : "2 arguments"}, not ${args.length}.${fix}`, token);
    }
    return this.apply(token, name, ...args);
  }

  /** After their opening bracket. */
  private arguments(bracket: Token): Expression[] {
    const args: Expression[] = [];
    if (this.accept(")")) return args;
    if (++this.nesting > LIMITS.formulaDepth) this.tooDeep();
    do args.push(this.conditional());
    while (this.accept(","));
    this.nesting--;
    this.close(bracket);
    return args;
  }

  private explainWithoutBracket({ text, end }: Token): string {
    if (/^randn?$/.test(text)) return `a function needs round brackets, as in ${text}().`;
    if (functionNamed(text) || ownIn(this.names.functions, text))
      return `a function needs round brackets, as in ${text}(x) or ${text}(x)^2.`;
    if (this.next.text === "[") return explainSquareCall(text, this.names.known);
    if (/^\.\p{L}/u.test(this.text.slice(end))) {
      return `"${text}" is not defined. Leave out such a prefix: only np., numpy., math. and cmath. are understood.`;
    }
    return this.names.explainUnknown(text);
  }

  /** NumPy's sin(pi a)/(pi a), after its opening bracket. */
  private sinc(bracket: Token): Expression {
    const angle = call(
      "multiply",
      realNumber(Math.PI),
      this.nested(() => this.conditional()),
    );
    this.close(bracket);
    const isZero = call("equal", angle, realNumber(0));
    return this.bounded(call("select", isZero, realNumber(1), call("divide", call("sin", angle), angle)));
  }

  private apply(mark: Token, operation: BuiltIn, ...args: Expression[]): Expression {
    if (!takesComplex(operation) && args.some((argument) => argument.complex)) {
      this.fail(`"${mark.text}" ${TAKES_REALS}`, mark);
    }
    return this.bounded(call(operation, ...args));
  }

  private bounded(tree: Expression): Expression {
    const { size, depth } = extentOf(tree);
    if (depth > LIMITS.formulaDepth) this.tooDeep();
    if (size > LIMITS.formulaSize) {
      const cause = `with its parameters expanded, the formula has more than ${LIMITS.formulaSize} parts.`;
      throw inputError(this.key, `${cause} Simplify it, or give the values in a file.`);
    }
    return tree;
  }

  private nested(parse: () => Expression): Expression {
    if (++this.nesting > LIMITS.formulaDepth) this.tooDeep();
    const tree = parse();
    this.nesting--;
    return tree;
  }

  private tooDeep(): never {
    const cause = `with its parameters expanded, the formula is nested more than ${LIMITS.formulaDepth} levels deep.`;
    throw inputError(this.key, `${cause} Remove brackets, or split a long sum into bracketed groups.`);
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private accept(symbol: string): boolean {
    const found = this.next.kind === "symbol" && this.next.text === symbol;
    if (found) this.position++;
    return found;
  }

  private acceptOperator(operators: Operators): BuiltIn | undefined {
    const operation = this.next.kind === "symbol" ? operators[this.next.text] : undefined;
    if (operation) this.position++;
    return operation;
  }

  private close(bracket: Token): void {
    if (this.next.kind === "end") this.fail('this "(" is never closed.', bracket);
    if (!this.accept(")")) this.unexpected();
  }

  /** Explains a token that follows a complete operand and is no operator. */
  private unexpected(): never {
    const [before, token, after] = this.tokens.slice(this.position - 1);
    if (token.text === "," && before.kind === "number" && after.kind === "number") {
      const fix = `Write ${before.text}.${after.text} for a decimal, or ${before.text}${after.text} for a whole number.`;
      this.fail(`a comma in a number is ambiguous. ${fix}`, token);
    }
    const startsOperand = token.kind !== "symbol" || token.text === "(";
    if (startsOperand && !SYMBOL_HINTS.some(([pattern]) => pattern.test(token.text))) {
      const factor = (token.kind === "name" && spelledOut(token.text, this.names.known)) || token.text;
      this.fail(`an operator is missing. For a product, write ${before.text}*${factor}`, token);
    }
    this.fail(`unexpected ${this.explain(token)}`, token);
  }

  private explain({ text }: Token): string {
    const hint = SYMBOL_HINTS.find(([pattern]) => pattern.test(text))?.[1];
    return `${JSON.stringify(text)}.${hint ? ` ${hint}` : ""}`;
  }

  private fail(cause: string, { start }: Token): never {
    const from = Math.max(0, start - EXCERPT_REACH);
    const to = start + EXCERPT_REACH;
    const lead = from > 0 ? "..." : "";
    const excerpt = this.text.slice(from, to).replace(/[\s\p{C}]/gu, " ") + (to < this.text.length ? "..." : "");
    throw inputError(this.key, `${cause}\n    ${lead}${excerpt}\n    ${" ".repeat(lead.length + start - from)}^`);
  }
}

export function parseExpression(key: string, text: string, names: Names): Expression {
  if (text.length > LIMITS.formulaCharacters) {
    const cause = `the formula has ${text.length} characters, and the limit is ${LIMITS.formulaCharacters}.`;
    throw inputError(key, `${cause} Shorten it with [parameters], or give the values in a file.`);
  }
  if (text.trim() === "") throw inputError(key, 'the formula is empty. Write "0" for zero.');
  return new Parser(key, text, names).formula();
}
