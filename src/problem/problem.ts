import type { Thinning } from "../storage/store.js";
import type { Formula } from "./formula/expression.js";
import type { Spline } from "./formula/spline.js";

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
  /** The number of the first point in the buffer, where a rank has only a part of the array. */
  firstPoint?: number;
  /** Whether the file would serve another grid too. */
  isResampled?: true;
}

export type FieldSource = Formula | InputArray;

/** A real number, or a real formula of t. */
export type Coefficient = number | Formula;

/** A function of the wave vector and t, times the component of that index. */
export interface SpectralCoupling {
  component: number;
  symbol: Formula;
}

/** The terms of one component's equation. One that is written once for all is the same object in each. */
export interface ComponentTerms {
  /** a. A noise that is not spatial may stand in it. */
  kinetic: Coefficient;
  /** V, of the coordinates, t, fields and noises; perhaps complex */
  potential?: FieldSource;
  /** g, which may use the densities too */
  nonlinearity?: Formula;
  /** f */
  source?: Formula;
  /** D, of the wave vector and t; perhaps complex. In 1D, kx has become k. */
  dispersion?: Formula;
  /** The pointwise part of C. Its `text` is that of the whole. */
  coupling?: Formula;
  spectralCouplings?: readonly SpectralCoupling[];
}

/** A real field whose transform is `kernel` times that of `of`. */
export interface KernelField {
  name: string;
  kernel: Formula;
  of: Formula;
}

/** A real field whose time derivative is `rate`. */
export interface RateField {
  name: string;
  rate: Formula;
}

export interface Noise {
  name: string;
  complex: boolean;
  spatial: boolean;
}

/** `response` is a formula of the lag x, and is not yet scaled to an integral of 1. */
export type Raman = { fraction: number } & ({ tau1: number; tau2: number } | { response: Formula });

/**
 * The terms of the one equation, with H and f divided by hbar: they give i du/dt. Only the `text` of a formula is as the
 * user wrote it. A term that is identically zero is absent, and so is an empty list.
 */
export interface Equation {
  /** Absent if not given. An energy that is shown to the user is multiplied by it. */
  hbar?: number;
  components: readonly string[];
  byComponent: readonly ComponentTerms[];
  /** This and the next four repeat what all components share, for schemes that support no more. NaN if no one constant. */
  kinetic: number;
  potential?: FieldSource;
  nonlinearity?: Formula;
  source?: Formula;
  dispersion?: Formula;
  /** Omega(t) */
  rotation?: Formula;
  /** A, by axis: formulas of the coordinates and t, of which some may be 0 */
  vectorPotential?: readonly Formula[];
  damping?: number;
  /** s1, s2. Only a fibre's depend on t. */
  steepening?: readonly [Coefficient, Coefficient];
  /** b_P, c_P (absent if not given), and a boundary for each axis, which in free space is the grid's and means nothing */
  poisson?: { coupling: Coefficient; background?: number; boundary: readonly Boundary[]; isFree?: true };
  /** b_L, c_L. Its field is named `long_wave` */
  longWave?: { coupling: number; drive: number };
  raman?: Raman;
  kernels?: readonly KernelField[];
  rates?: readonly RateField[];
  /** Those that some term uses. */
  noises?: readonly Noise[];
  /** Present if `[fibre]` wrote terms. The wavelength is in nm. */
  fibre?: { wavelength: number };
}

interface Evolution {
  start: number;
  end: number;
  /** du/dt = -H u */
  imaginary?: true;
  /** What is scaled back to its start after each step. */
  keepMass?: "total" | "each";
}

/** A search for stationary states, in place of an evolution. */
export interface GroundState {
  kind: "ground-state";
  start: 0;
  /** In total. */
  mass: number;
  /** By component, if each is fixed. */
  masses?: readonly number[];
  tolerance: number;
  states?: number;
  /** The part that `[initial]` plays, if there is one. A resume does not read that table again. */
  initial?: "first" | "alone";
}

export type Time =
  | ({ kind: "fixed"; steps: number; dt: number } & Evolution)
  | ({ kind: "adaptive"; tolerance: number; maxStep?: number } & Evolution)
  | GroundState;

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
  /** Absent if snapshots are stored whole. */
  thinning?: Thinning;
}

/** How a field goes on past the ends of an axis: round, as its mirror image with or without a change of sign, or in no known way. */
export type Continuation = "periodic" | "odd" | "even" | "open";

/** Later parts use it as the variable `name`. */
interface Part<Kind> {
  kind: Kind;
  name: string;
  of: Formula;
}

export type Reduced = Part<"integral" | "peak">;
export type Derivative = Part<"derivative"> & { axis: number; order: 1 | 2; continuation: Continuation };
/** A "value" is one of the user's observables, and the others are what it is made of. */
export type ObservablePart = Part<"value"> | Reduced | Derivative;

/** A validated run file. Plain data, so that it can be sent to threads. */
export interface Problem {
  title: string;
  /** Fixes every random number. */
  seed: number;
  /** As written, for descriptions: the formulas have them expanded. */
  parameters?: Readonly<Record<string, string | number>>;
  /** x, then y, then z */
  axes: readonly Axis[];
  equation: Equation;
  /** By field: each component, `long_wave`, and the fields with a rate. Empty on a resume; a ground state may leave it empty. */
  initial: Readonly<Record<string, FieldSource>>;
  /** `[inputs]` and `[tables]`, which the formulas that use them hold too. On a resume, an input of `initial` alone is empty. */
  inputs?: readonly InputArray[];
  tables?: readonly Spline[];
  /** By field, for those that have an exact solution. */
  exact: Readonly<Record<string, Formula>>;
  /** By component, for those whose Dirichlet values are not zero. */
  walls: Readonly<Record<string, Formula>>;
  time: Time;
  method: Method;
  output: Output;
  /** Each uses only those before it. */
  observables?: readonly ObservablePart[];
  /** What was adjusted, such as a shortened dt. */
  warnings: readonly string[];
}
