// Translates kernels to C++. Whatever might mean something else there is refused.
import type { CallExpression, FunctionDeclaration, Node, Statement, VariableDeclaration } from "@babel/types";
import {
  entryPoints,
  functionOf,
  isInline,
  type Source,
  signatureOf,
  typeName,
  unsupported,
  withImports,
} from "./sources.js";

/** The one file that has a header in place of a translation. */
const INTRINSICS = "intrinsics";
/** Conversions, and the built-ins of language.h that leave the memory alone. */
const PURE_BUILT_INS = new Set(
  "f64 i32 u32 i64 u64 isize usize min max abs sqrt isNaN isFinite reinterpret".split(" "),
);
const PROVIDED_CONSTANTS = new Set(["NaN", "Infinity", "LANES", "VECTOR"]);
/** Operators that mean the same in both languages. */
const OPERATORS = new Set("+ - * / % < <= > >= & | ^ << >> && || === !==".split(" "));

// The prefix keeps the kernels' names clear of C++'s keywords and of macros.
const own = (name: string): string => `k_${name}`;
const namespaceOf = ({ folder, name }: Source): string => `${folder}_${name}`.replaceAll("-", "_");

function takesMemory(intrinsics: Source, name: string): boolean {
  const declaration = intrinsics.statements.map(functionOf).find((each) => each?.id?.name === name);
  return declaration !== undefined && signatureOf(intrinsics, declaration).parameters[0]?.name === "address";
}

class Translator {
  constructor(private readonly source: Source) {}

  file(): string {
    const { source } = this;
    const imports = [...source.imports].filter(([, origin]) => origin.name !== INTRINSICS);
    const [prototypes, constants, bodies]: string[][] = [[], [], []];
    for (const statement of source.statements) {
      const declaration = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
      if (declaration?.type === "FunctionDeclaration") {
        const head = this.head(declaration, isInline(statement));
        prototypes.push(`${head};`);
        bodies.push(`${head} ${this.statement(declaration.body)}`);
      } else if (declaration?.type === "VariableDeclaration" && declaration.kind === "const") {
        constants.push(this.variables(declaration, "constexpr "));
      } else if (declaration?.type === "ClassDeclaration" && declaration.body.body.length === 0) {
        constants.push(`struct ${own(declaration.id?.name ?? "")};`);
      } else if (statement.type !== "ImportDeclaration") {
        throw unsupported(source, statement);
      }
    }
    const uses = imports.map(([name, origin]) => `using ${namespaceOf(origin)}::${own(name)};`);
    return [`namespace ${namespaceOf(source)} {`, ...uses, ...constants, ...prototypes, ...bodies, "}"].join("\n");
  }

  private head(declaration: FunctionDeclaration, inline: boolean): string {
    const { name, parameters, result } = signatureOf(this.source, declaration);
    const types =
      declaration.typeParameters?.type === "TSTypeParameterDeclaration" && declaration.typeParameters.params;
    const template = types ? `template <${types.map((type) => `class ${own(type.name)}`)}> ` : "";
    const list = ["Memory memory", ...parameters.map((parameter) => `${parameter.type} ${own(parameter.name)}`)];
    return `${template}${inline ? "INLINE" : "static"} ${result} ${own(name)}(${list.join(", ")})`;
  }

  private variables({ kind, declarations }: VariableDeclaration, qualifier = kind === "const" ? "const " : ""): string {
    const each = declarations.map(({ id, init }) => {
      if (id.type !== "Identifier") throw unsupported(this.source, id);
      const type = id.typeAnnotation ? typeName(this.source, id.typeAnnotation, id) : "auto";
      return `${qualifier}${type} ${own(id.name)}${init ? ` = ${this.expression(init)}` : "{}"};`;
    });
    return each.join(" ");
  }

  private statement(node: Statement): string {
    const optional = (part: Node | null | undefined): string => (part ? this.expression(part) : "");
    const block = (statements: Statement[]): string =>
      `{\n${statements.map((each) => this.statement(each)).join("\n")}\n}`;
    const body = (inner: Statement): string => block(inner.type === "BlockStatement" ? inner.body : [inner]);
    switch (node.type) {
      case "BlockStatement":
        return block(node.body);
      case "ExpressionStatement":
        return `${this.expression(node.expression)};`;
      case "VariableDeclaration":
        return this.variables(node);
      case "ReturnStatement":
        return `return ${optional(node.argument)};`;
      case "IfStatement":
        return `if (${this.expression(node.test)}) ${body(node.consequent)}${node.alternate ? ` else ${body(node.alternate)}` : ""}`;
      case "ForStatement": {
        const start = node.init?.type === "VariableDeclaration" ? this.variables(node.init) : `${optional(node.init)};`;
        const unroll = node.leadingComments?.some(({ value }) => value === " @unroll")
          ? '_Pragma("GCC unroll 16") '
          : "";
        return `{ ${start} ${unroll}for (; ${optional(node.test)}; ${optional(node.update)}) ${body(node.body)} }`;
      }
      case "WhileStatement":
        return `while (${this.expression(node.test)}) ${body(node.body)}`;
      case "DoWhileStatement":
        return `do ${body(node.body)} while (${this.expression(node.test)});`;
      case "SwitchStatement": {
        const cases = node.cases.map(
          ({ test, consequent }) => `${test ? `case ${optional(test)}` : "default"}: ${block(consequent)}`,
        );
        return `switch (${this.expression(node.discriminant)}) {\n${cases.join("\n")}\n}`;
      }
      case "BreakStatement":
      case "ContinueStatement":
        if (node.label) throw unsupported(this.source, node, "labels");
        return node.type === "BreakStatement" ? "break;" : "continue;";
      default:
        throw unsupported(this.source, node);
    }
  }

  private expression(node: Node): string {
    switch (node.type) {
      case "NumericLiteral":
        return this.literal(node);
      case "BooleanLiteral":
        return String(node.value);
      case "Identifier":
        return PROVIDED_CONSTANTS.has(node.name) ? node.name : own(node.name);
      case "BinaryExpression":
      case "LogicalExpression":
        if (!OPERATORS.has(node.operator)) throw unsupported(this.source, node, node.operator);
        // AssemblyScript would divide these as the type that is wanted, and C++ as integers.
        if (node.operator === "/" && this.isWhole(node.left) && this.isWhole(node.right))
          throw unsupported(this.source, node, "a quotient of whole numbers: write one of them with a decimal point");
        if (node.operator === "===" && isTypeId(node.left) && isTypeId(node.right))
          return `std::is_same_v<${[node.left, node.right].map((side) => own(this.typeArguments(side)[0]))}>`;
        return `(${this.expression(node.left)} ${node.operator.slice(0, 2)} ${this.expression(node.right)})`;
      case "AssignmentExpression":
        return `(${this.expression(node.left)} ${node.operator} ${this.expression(node.right)})`;
      case "UnaryExpression":
        return `(${node.operator}${this.expression(node.argument)})`;
      case "UpdateExpression":
        return node.prefix
          ? node.operator + this.expression(node.argument)
          : this.expression(node.argument) + node.operator;
      case "ConditionalExpression":
        return `(${this.expression(node.test)} ? ${this.expression(node.consequent)} : ${this.expression(node.alternate)})`;
      case "TSTypeAssertion":
      case "TSAsExpression":
        return `${typeName(this.source, node.typeAnnotation, node)}(${this.expression(node.expression)})`;
      case "SequenceExpression":
        return `(${node.expressions.map((each) => this.expression(each)).join(", ")})`;
      case "CallExpression":
        return this.call(node);
      default:
        throw unsupported(this.source, node);
    }
  }

  private call(node: CallExpression): string {
    if (node.callee.type !== "Identifier")
      throw unsupported(this.source, node, "raw intrinsics outside simd/intrinsics.ts");
    const { name } = node.callee;
    const origin = this.source.imports.get(name);
    const isProvided = origin?.name === INTRINSICS || PURE_BUILT_INS.has(name) || name === "load" || name === "store";
    const isPure = origin?.name === INTRINSICS ? !takesMemory(origin, name) : PURE_BUILT_INS.has(name);
    const types = this.typeArguments(node).map((type) => (PURE_BUILT_INS.has(type) ? type : own(type)));
    const operands = [...(isPure ? [] : ["memory"]), ...node.arguments.map((each) => this.expression(each))];
    return `${isProvided ? name : own(name)}${types.length > 0 ? `<${types}>` : ""}(${operands.join(", ")})`;
  }

  private typeArguments(node: CallExpression): string[] {
    return node.typeParameters?.params.map((type) => typeName(this.source, type, node)) ?? [];
  }

  private literal(node: Node): string {
    return String(node.extra?.raw).replaceAll("_", "");
  }

  private isWhole(node: Node): boolean {
    if (node.type === "UnaryExpression") return this.isWhole(node.argument);
    return node.type === "NumericLiteral" && /^\d+$/.test(this.literal(node));
  }
}

function isTypeId(node: Node): node is CallExpression {
  return node.type === "CallExpression" && node.callee.type === "Identifier" && node.callee.name === "idof";
}

/** The source of an addon that offers the modules' entry points, each as "module.function". */
export function translate(modules: readonly Source[]): string {
  const files = [...withImports(modules)].filter(({ name }) => name !== INTRINSICS);
  const entries = modules.flatMap((module) =>
    entryPoints(module).map(
      ({ name, parameters }) =>
        `{"${module.name}.${name}", call<${namespaceOf(module)}::${own(name)}, ${parameters.length}>},`,
    ),
  );
  return [
    "// Generated from the TypeScript kernels.",
    '#include "binding.h"',
    '#include "intrinsics.h"',
    "namespace psigrid {",
    ...files.map((file) => new Translator(file).file()),
    "const Kernel KERNELS[] = {",
    ...entries,
    "{nullptr, nullptr}};",
    "}\n",
  ].join("\n");
}
