// Writes the JSON Schema of a run file from the type `RunFile` and its comments, so that the two cannot part.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "@babel/parser";
import type { Node, TSTypeElement } from "@babel/types";
import { root } from "./fingerprint.js";

interface Schema {
  properties?: Record<string, Schema>;
  required?: string[];
  anyOf?: Schema[];
  [keyword: string]: unknown;
}

const KEYWORDS: Partial<Record<Node["type"], string>> = {
  TSNumberKeyword: "number",
  TSStringKeyword: "string",
  TSBooleanKeyword: "boolean",
};

function unsupported(node: Node): never {
  throw new Error(`the schema has no form for the ${node.type} in line ${node.loc?.start.line} of run-file.ts`);
}

function describedBy({ leadingComments }: Node, schema: Schema): Schema {
  const description = leadingComments
    ?.at(-1)
    ?.value.replace(/^\s*\*/gm, "")
    .replace(/\s+/g, " ")
    .trim();
  return description ? { description, ...schema } : schema;
}

/** A & (B | C) is (A & B) | (A & C), since an object that allows no other keys cannot be extended. */
function merged(a: Schema, b: Schema): Schema {
  if (a.anyOf) return { anyOf: a.anyOf.map((each) => merged(each, b)) };
  if (b.anyOf) return merged(b, a);
  return {
    ...a,
    properties: { ...a.properties, ...b.properties },
    required: [...(a.required ?? []), ...(b.required ?? [])],
  };
}

function union(choices: Schema[]): Schema {
  const anyOf = choices.flatMap((choice) => choice.anyOf ?? [choice]);
  return anyOf.every((choice) => choice.enum) ? { enum: anyOf.flatMap((choice) => choice.enum) } : { anyOf };
}

class Translation {
  constructor(
    private readonly declarations: ReadonlyMap<string, Node>,
    private readonly typeArguments: Readonly<Record<string, Schema>> = {},
  ) {}

  named(name: string, given: readonly Schema[] = []): Schema {
    if (name === "Record") return { type: "object", additionalProperties: given[1] };
    const node = this.declarations.get(name);
    if (node?.type === "TSInterfaceDeclaration") return this.object(node.body.body);
    if (node?.type !== "TSTypeAliasDeclaration") throw new Error(`run-file.ts does not declare ${name}`);
    const bound = node.typeParameters?.params.map((parameter, index) => [parameter.name, given[index]]) ?? [];
    return new Translation(this.declarations, Object.fromEntries(bound)).of(node.typeAnnotation);
  }

  private object(members: readonly TSTypeElement[]): Schema {
    const schema = {
      type: "object",
      properties: {} as Record<string, Schema>,
      required: [] as string[],
      additionalProperties: false as Schema | false,
    };
    for (const member of members) {
      const value = describedBy(member, this.of(member.typeAnnotation?.typeAnnotation ?? member));
      if (member.type === "TSIndexSignature") schema.additionalProperties = value;
      else if (member.type !== "TSPropertySignature" || member.key.type !== "Identifier") unsupported(member);
      else {
        schema.properties[member.key.name] = value;
        if (!member.optional) schema.required.push(member.key.name);
      }
    }
    return schema;
  }

  private of(node: Node): Schema {
    const all = (nodes: readonly Node[] = []): Schema[] => nodes.map((each) => this.of(each));
    switch (node.type) {
      case "TSTypeLiteral":
        return this.object(node.members);
      case "TSUnionType":
        return union(all(node.types.filter(({ type }) => type !== "TSUndefinedKeyword")));
      case "TSIntersectionType":
        return all(node.types).reduce(merged);
      case "TSLiteralType":
        return "value" in node.literal ? { enum: [node.literal.value] } : unsupported(node);
      case "TSArrayType":
        return { type: "array", items: this.of(node.elementType) };
      case "TSTupleType":
        return {
          type: "array",
          items: all(node.elementTypes),
          minItems: node.elementTypes.length,
          maxItems: node.elementTypes.length,
        };
      case "TSTypeOperator":
      case "TSParenthesizedType":
        return this.of(node.typeAnnotation);
      case "TSTypeReference":
        if (node.typeName.type !== "Identifier") unsupported(node);
        return (
          this.typeArguments[node.typeName.name] ?? this.named(node.typeName.name, all(node.typeParameters?.params))
        );
      default:
        return { type: KEYWORDS[node.type] ?? unsupported(node) };
    }
  }
}

export function buildSchema(): void {
  const source = readFileSync(join(root, "src/problem/run-file.ts"), "utf8");
  const declarations = new Map<string, Node>();
  for (const statement of parse(source, { sourceType: "module", plugins: ["typescript"] }).program.body) {
    const node = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
    if (node?.type === "TSInterfaceDeclaration" || node?.type === "TSTypeAliasDeclaration")
      declarations.set(node.id.name, node);
  }
  writeFileSync(join(root, "dist/run-file.json"), JSON.stringify(new Translation(declarations).named("RunFile")));
}
