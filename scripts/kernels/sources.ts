// The kernels' source files, parsed.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { parse } from "@babel/parser";
import type { FunctionDeclaration, Node, Statement } from "@babel/types";
import { root } from "../fingerprint.js";

export const KERNELS = "workers/kernels";
/** The folder of what all kernels share. It offers nothing to JavaScript. */
export const SIMD = "simd";

export interface Source {
  /** From the root of the project. */
  path: string;
  folder: string;
  /** The file's name without its ending, which is unique among all folders. */
  name: string;
  text: string;
  statements: Statement[];
  /** The file that each imported name comes from. */
  imports: Map<string, Source>;
}

export interface Signature {
  name: string;
  parameters: { name: string; type: string }[];
  result: string;
}

const parsed = new Map<string, Source>();

function sourceAt(path: string): Source {
  const known = parsed.get(path);
  if (known) return known;
  const text = readFileSync(join(root, path), "utf8");
  const statements = parse(text, { sourceType: "module", plugins: ["typescript"] }).program.body;
  const { dir, name } = posix.parse(path);
  const source: Source = { path, folder: posix.basename(dir), name, text, statements, imports: new Map() };
  parsed.set(path, source);
  for (const statement of statements) {
    if (statement.type !== "ImportDeclaration") continue;
    const origin = sourceAt(posix.join(dir, `${statement.source.value}.ts`));
    for (const { local } of statement.specifiers) source.imports.set(local.name, origin);
  }
  return source;
}

/** The files and all that they import, each after what it needs. */
export function withImports(sources: Iterable<Source>, found = new Set<Source>()): Set<Source> {
  for (const source of sources) {
    if (!found.has(source)) withImports(source.imports.values(), found).add(source);
  }
  return found;
}

export function unsupported({ path }: Source, node: Node, what = `a ${node.type}`): Error {
  return new Error(`${path}:${node.loc?.start.line}: kernels cannot use ${what}`);
}

export function typeName(source: Source, node: Node | null | undefined, owner: Node): string {
  if (node?.type === "TSTypeAnnotation") return typeName(source, node.typeAnnotation, owner);
  if (node?.type === "TSVoidKeyword") return "void";
  if (node?.type === "TSTypeReference" && node.typeName.type === "Identifier") return node.typeName.name;
  throw unsupported(source, owner, "this type, or leave one out");
}

export function signatureOf(source: Source, declaration: FunctionDeclaration): Signature {
  const parameters = declaration.params.map((parameter) => {
    if (parameter.type !== "Identifier") throw unsupported(source, parameter);
    return { name: parameter.name, type: typeName(source, parameter.typeAnnotation, parameter) };
  });
  return {
    name: declaration.id?.name ?? "",
    parameters,
    result: typeName(source, declaration.returnType, declaration),
  };
}

export function isInline({ leadingComments }: Statement): boolean {
  return leadingComments?.some(({ value }) => value === " @inline") ?? false;
}

export function functionOf(statement: Statement): FunctionDeclaration | undefined {
  const declaration = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
  return declaration?.type === "FunctionDeclaration" ? declaration : undefined;
}

/** What JavaScript can call: the exported functions that are not inlined. */
export function entryPoints(source: Source): Signature[] {
  return source.statements.flatMap((statement) => {
    const declaration = statement.type === "ExportNamedDeclaration" && !isInline(statement) && functionOf(statement);
    return declaration ? [signatureOf(source, declaration)] : [];
  });
}

/** The files that have entry points. */
export function kernelModules(): Source[] {
  const modules = readdirSync(join(root, KERNELS), { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name !== SIMD)
    .flatMap(({ name }) => readdirSync(join(root, KERNELS, name)).map((file) => `${KERNELS}/${name}/${file}`))
    .sort()
    .map(sourceAt)
    .filter((source) => entryPoints(source).length > 0);
  const twin = modules.find(({ name }, index) => modules.findIndex((other) => other.name === name) < index);
  if (twin) throw new Error(`${twin.path}: another folder has kernels of this name`);
  return modules;
}
