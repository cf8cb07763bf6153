import type { Formula } from "./formula/expression.js";

export type Boundary = "periodic" | "dirichlet" | "neumann";
export type AxisName = "x" | "y" | "z";

/** Point j lies at `from + j * spacing`. */
export interface Axis {
  name: AxisName;
  from: number;
  to: number;
  intervals: number;
  /** `intervals` if periodic, one more with walls. */
  points: number;
  spacing: number;
  boundary: Boundary;
}

/** Finite values from a user's file, ordered (z, y, x), wall points included. */
export interface InputArray {
  kind: "array";
  key: string;
  /** The file, for messages. */
  text: string;
  complex: boolean;
  /** Float64, interleaved if complex. View it in parts: a typed array is limited in length, and more so between threads. */
  buffer: SharedArrayBuffer;
}

export type FieldSource = Formula | InputArray;

/**
 * The terms of the one equation, with H and f divided by hbar: they give i du/dt. Only the `text` of a formula is as the
 * user wrote it. A term that is identically zero is absent.
 */
export interface Equation {
  /** Absent if not given. An energy that is shown to the user is multiplied by it. */
  hbar?: number;
  /** a */
  kinetic: number;
  components: readonly string[];
  /** V(x, y, z, t), perhaps complex */
  potential?: FieldSource;
  /** g(rho, x, y, z, t), real */
  nonlinearity?: Formula;
  /** f(x, y, z, t) */
  source?: Formula;
  /** D(k) */
  dispersion?: Formula;
  /** s1, s2 */
  steepening?: readonly [number, number];
  /** b_P, c_P (absent if not given), and a boundary for each axis */
  poisson?: { coupling: number; background?: number; boundary: readonly Boundary[] };
  /** b_L, c_L. Its field is named `long_wave` */
  longWave?: { coupling: number; drive: number };
  raman?: { fraction: number; tau1: number; tau2: number };
}

export type Time =
  | { kind: "fixed"; start: number; end: number; steps: number; dt: number }
  | { kind: "adaptive"; start: number; end: number; tolerance: number; maxStep?: number }
  | { kind: "ground-state"; start: 0; mass: number; tolerance: number };

export type OptionValue = string | number;

export interface Method {
  scheme?: string;
  /** Ends linear and nonlinear iterations, relative to the field's size. */
  tolerance: number;
  /** The other keys of `[method]`, unchecked: the scheme knows them. */
  options: Readonly<Record<string, OptionValue>>;
}

export interface Output {
  file: string;
  /** The time between snapshots: `every`, or the length of the run over `snapshots`. */
  snapshotSpacing: number;
  /** Steps between rows of diagnostics, if the user chose. */
  diagnosticSteps?: number;
}

/** A validated run file. Plain data, so that it can be sent to threads. */
export interface Problem {
  title: string;
  /** As written, for descriptions: the formulas have them expanded. */
  parameters?: Readonly<Record<string, string | number>>;
  /** x, then y, then z */
  axes: readonly Axis[];
  equation: Equation;
  /** By field: each component, and `long_wave`. Empty on a resume; a ground state may leave it empty. */
  initial: Readonly<Record<string, FieldSource>>;
  /** By field, for those that have an exact solution. */
  exact: Readonly<Record<string, Formula>>;
  /** By component, for those whose Dirichlet values are not zero. */
  walls: Readonly<Record<string, Formula>>;
  time: Time;
  method: Method;
  output: Output;
  /** What was adjusted, such as a shortened dt. */
  warnings: readonly string[];
}
