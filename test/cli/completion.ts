import { COMMANDS } from "../../src/cli/commands/index.js";
import { completionsOf } from "../../src/cli/completion/commands.js";

export const completions = COMMANDS.map(completionsOf);
export const CASES = [
  ["gro", ["ground-state"]],
  ["run a.toml --max", ["--max-time"]],
  ["run --force --backend avx", ["avx2", "avx512"]],
  ["run --threads ", []],
  ["converge --refine s", ["space"]],
  ["examples double-sl", ["double-slit"]],
  ["completion z", ["zsh"]],
];
