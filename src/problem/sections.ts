import { Entry, type Table } from "./table.js";

const KEYS = {
  grid: ["x", "y", "z", "intervals", "boundary"],
  // biome-ignore format: a list
  equation: [
    "kinetic", "potential", "nonlinearity", "source", "dispersion", "steepening", "components", "poisson", "long_wave",
    "raman",
  ],
  time: ["start", "end", "steps", "dt", "tolerance", "max_step"],
  ground_state: ["mass", "tolerance"],
  output: ["file", "snapshots", "every", "diagnostic_steps"],
} as const;

const TOP_LEVEL = ["title", "parameters", "exact", "initial", "walls", "method", ...Object.keys(KEYS)];

/** A forgotten [header] puts a right key in the wrong table. */
function explainMisplaced(name: string): string | undefined {
  if (name === "title") return "It belongs at the top, before any [table].";
  if (TOP_LEVEL.includes(name)) return `It is a table of its own: write [${name}].`;
  const homes = Object.entries({ ...KEYS, method: ["scheme", "tolerance"] })
    .filter(([, keys]) => keys.some((key) => key === name))
    .map(([home]) => `[${home}]`);
  return homes.length > 0 ? `It belongs under ${homes.join(" or ")}.` : undefined;
}

export function topLevel(runFile: unknown): Table {
  return new Entry("", runFile ?? null).table(TOP_LEVEL, explainMisplaced);
}

/** One of the tables whose keys are fixed. */
export function section(top: Table, name: keyof typeof KEYS): Table {
  return top.at(name).table(KEYS[name], explainMisplaced);
}
