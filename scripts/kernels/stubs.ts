// The TypeScript side of the kernels: their types, and the functions that hand arguments to the native ones.
import { entryPoints, type Signature, type Source } from "./sources.js";

const parametersOf = ({ parameters }: Signature): string =>
  parameters.map(({ name, type }) => `${name}: ${type === "bool" ? "boolean" : "number"}`).join(", ");

// On either back end, a bool comes back as 0 or 1.
const declaration = (signature: Signature): string =>
  `    ${signature.name}(${parametersOf(signature)}): ${signature.result === "void" ? "void" : "number"};\n`;

// Each kernel has a function of its own, which V8 can inline where it is called.
function stub(module: Source, { name, parameters, result }: Signature): string {
  const stores = parameters.map(
    (parameter, index) => `$slots[${index + 1}] = ${parameter.type === "bool" ? "+" : ""}${parameter.name}; `,
  );
  const body = `${stores.join("")}$call(); ${result === "void" ? "" : "return $slots[1]; "}`;
  return `    ${name}: ($call => (${parameters.map((each) => each.name)}) => { ${body}})($calls["${module.name}.${name}"]),\n`;
}

export function stubs(modules: readonly Source[], addonKeys: Readonly<Record<string, string>>): string {
  const each = (line: (module: Source) => string): string =>
    modules.map((module) => `  "${module.name}": ${line(module)}\n`).join("");
  const mostArguments = Math.max(...modules.flatMap(entryPoints).map(({ parameters }) => parameters.length));
  return `// Written by scripts/kernels/build.ts.
export interface Kernels {
${each((module) => `{\n${entryPoints(module).map(declaration).join("")}  };`)}}

/** There is an addon for each folder of kernels. This has a hash of each one's source. */
export const ADDON_KEYS: Readonly<Record<string, string>> = ${JSON.stringify(addonKeys, null, 2)};

export const FOLDERS: Readonly<Record<keyof Kernels, string>> = {
${each(({ folder }) => `"${folder}",`)}};

export const SLOTS = ${1 + mostArguments};

export const STUBS: { [Name in keyof Kernels]: (calls: Record<string, () => void>, slots: Float64Array) => Kernels[Name] } = {
${each(
  (module) =>
    `($calls, $slots) => ({\n${entryPoints(module)
      .map((signature) => stub(module, signature))
      .join("")}  }),`,
)}};
`;
}
