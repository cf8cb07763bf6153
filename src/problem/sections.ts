import { Entry, type Table } from "./table.js";

export const KEYS = {
  grid: ["x", "y", "z", "intervals", "boundary"],
  // biome-ignore format: a list
  equation: [
    "hbar", "kinetic", "potential", "nonlinearity", "source", "dispersion", "steepening", "components", "poisson",
    "long_wave", "raman", "coupling", "rotation", "vector_potential", "damping",
  ],
  fibre: ["wavelength", "length", "betas", "gamma", "loss", "steepening", "raman"],
  time: ["start", "end", "steps", "dt", "tolerance", "max_step", "imaginary", "keep_mass"],
  output: ["file", "snapshots", "every", "diagnostic_steps", "precision", "stride"],
  ground_state: ["mass", "tolerance", "states", "guess"],
} as const;

export const TOP_LEVEL = [
  "$schema",
  "title",
  "seed",
  "labels",
  "observables",
  "parameters",
  "fields",
  "noise",
  "inputs",
  "tables",
  "exact",
  "initial",
  "walls",
  "method",
  "fiber",
  ...Object.keys(KEYS),
];

const MASS = `A particle's mass enters through equation.kinetic, as in kinetic = "hbar^2/(2*m)" with m under [parameters]. The norm of a ground state is ground_state.mass.`;
const NO_TIME =
  "The search takes no steps in time, and ends at ground_state.tolerance. For a run in time, it belongs under [time].";
const STORING =
  "Fields are stored by output.every (a time) or output.snapshots (a count). The run's own steps belong under [time].";
const GAMMA = 'Did you mean "nonlinearity"? The gamma of a fibre belongs under [fibre].';
const LOSS =
  'Loss and gain are the imaginary part of equation.potential: "-0.1*i" absorbs. The loss of a fibre belongs under [fibre].';
const ENDS = "Give the two ends of each axis, as in x = [-10, 10]. The times of a run belong under [time].";

/** Keys of one table that most likely mean something else in another, so that sending them home would mislead. */
const FALSE_FRIENDS = new Map(
  Object.entries({
    mass: MASS,
    m: MASS,
    "equation.mass": MASS,
    "equation.m": MASS,
    "equation.gamma": GAMMA,
    "equation.loss": LOSS,
    "grid.steps": "The number of steps in space is grid.intervals. Those in time belong under [time].",
    "grid.start": ENDS,
    "grid.end": ENDS,
    "time.intervals": "The number of intervals in time is time.steps. Those in space belong under [grid].",
    "ground_state.dt": NO_TIME,
    "ground_state.steps": NO_TIME,
    "ground_state.max_step": NO_TIME,
    "output.dt": STORING,
    "output.steps": STORING,
    "output.intervals": STORING,
  }),
);

/** A forgotten [header] puts a right key in the wrong table. */
function explainMisplaced(name: string): string | undefined {
  if (name === "title" || name === "seed") return "It belongs at the top, before any [table].";
  if (TOP_LEVEL.includes(name)) return `It is a table of its own: write [${name}].`;
  const homes = Object.entries({ ...KEYS, method: ["scheme", "tolerance"] })
    .filter(([, keys]) => keys.some((key) => key === name))
    .map(([home]) => `[${home}]`);
  return homes.length > 0 ? `It belongs under ${homes.join(" or ")}.` : undefined;
}

export function topLevel(runFile: unknown): Table {
  return new Entry("", runFile ?? null).table(TOP_LEVEL, (name) => FALSE_FRIENDS.get(name) ?? explainMisplaced(name));
}

/** One of the tables whose keys are fixed. */
export function section(top: Table, home: keyof typeof KEYS): Table {
  const spelling = home === "fibre" ? (top.oneOf(["fibre", "fiber"]) ?? home) : home;
  return top.at(spelling).table(KEYS[home], (name) => FALSE_FRIENDS.get(`${home}.${name}`) ?? explainMisplaced(name));
}
