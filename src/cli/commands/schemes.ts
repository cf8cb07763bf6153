import type { Scheme } from "../../schemes/scheme.js";
import type { OptionSpec } from "../../stepping/options.js";
import { defineCommand } from "../command.js";
import { formatTable, printResult, wrap } from "../output.js";

type Listing = Pick<Scheme, "name" | "summary" | "dimensions" | "features" | "options">;

const valuesOf = (spec: OptionSpec): string =>
  "choices" in spec ? spec.choices.join(" | ") : `a ${spec.number.replace(/positive$/, "positive number")}`;

function formatScheme({ name, summary, dimensions, features, options }: Listing): string {
  const rows = Object.entries(options).flatMap(([key, spec]) => [
    [key, valuesOf(spec)],
    ["", spec.description],
  ]);
  const heading = `${name} (${dimensions.map((count) => `${count}D`).join(", ")}): ${summary}`;
  return `${wrap(heading, "    ")}\n${formatTable([["supports", features.join(", ")], ...rows], "  ")}`;
}

export const schemesCommand = defineCommand({
  command: "schemes",
  describe: "List the schemes, their options and what each supports",
  async handler({ json }) {
    const { SCHEMES } = await import("../../schemes/registry.js");
    const schemes = SCHEMES.map(({ name, summary, dimensions, features, options }) => ({
      name,
      summary,
      dimensions,
      features,
      options,
    }));
    printResult(json, { schemes }, () => schemes.map(formatScheme).join("\n\n"));
  },
});
