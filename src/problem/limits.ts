/** Bounds far above real use, so that a wrong or runaway file is refused quickly. docs/run-file.md states them. */
export const LIMITS = {
  runFileBytes: 2 ** 20,
  formulaCharacters: 20_000,
  /** Numbers, names and operations, with parameters expanded. */
  formulaSize: 20_000,
  formulaDepth: 500,
  components: 64,
  seed: Number.MAX_SAFE_INTEGER,
  /** Of one complex field. Smaller grids can still exceed the solver's memory, which the plan of a run tells. */
  gridPoints: 2 ** 40,
  steps: 1e15,
  snapshots: 1e9,
  textTableBytes: 2 ** 28,
} as const;
