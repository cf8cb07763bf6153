import { stringify } from "smol-toml";

/** A number, or a formula such as `"2*pi"` or `"exp(-x^2)"`. */
export type NumberOrFormula = number | string;

/** Values on the grid, from an HDF5 file, a .npy file or a text table: ordered (z, y, x), wall points included. */
export interface InputFile {
  file: string;
  /** The dataset of an HDF5 file. By default the field's own name, or else the only dataset that fits the grid. */
  dataset?: string;
  /** The snapshot that is nearest to this time. By default a result's last. */
  time?: NumberOrFormula;
  /** The snapshot of this number, from 0, or from the end if negative. */
  index?: NumberOrFormula;
  /** Whether to interpolate from the file's own coordinates to the grid. */
  resample?: boolean;
}

/** A function of one variable: the cubic spline through two columns of a file. */
export interface TableFile {
  /** The path, from the run file's folder. */
  file: string;
  /** The column or the dataset of the values, if there are several. */
  dataset?: string;
  /** The value past the ends. Without it, going there is refused. */
  outside?: NumberOrFormula;
}

export type BoundaryKind = "periodic" | "dirichlet" | "neumann";

type Pair = readonly [NumberOrFormula, NumberOrFormula];

/** One value for all components, or one for each by its name. */
type ByComponent<Value> = Value | Record<string, Value>;

type RamanResponse = { fraction: NumberOrFormula } & (
  | { tau1: NumberOrFormula; tau2: NumberOrFormula }
  | { response: NumberOrFormula }
);

/** In ps, m, W and nm. t is the distance, and x the delay. `betas`, `gamma` and `loss` may depend on t. */
interface FibreTable {
  /** The carrier's, in nm. */
  wavelength: NumberOrFormula;
  /** In place of `time.end`. */
  length?: NumberOrFormula;
  /** beta2, beta3, ... in ps^n/m */
  betas?: readonly NumberOrFormula[];
  /** In 1/(W m). */
  gamma?: NumberOrFormula;
  /** Of the power, in dB/m. */
  loss?: NumberOrFormula;
  /** Self-steepening. False by default. */
  steepening?: boolean;
  /** "none" by default. */
  raman?: "none" | "blow-wood" | "lin-agrawal" | RamanResponse;
}

/**
 * A problem, in the shape of a run file. With rho the sum of |u|^2 over the components, the equation is
 *
 *     i hbar du/dt = (1 - i damping) H + f
 *     H = a (-i grad - A)^2 u + D u - hbar Omega Lz u + (V + g + b_P Phi + b_L L) u + i s1 rho du/dx + i s2 d(rho)/dx u + C
 */
export interface RunFile {
  /** Shown in pictures and reports. */
  title?: string;
  /** Fixes every random number. 1 by default. */
  seed?: number;
  /** Names for use in formulas. Each may use the coordinates, t and earlier names. */
  parameters?: Record<string, NumberOrFormula>;
  grid: {
    /** x alone: 1D. With y: 2D. With y and z: 3D. */
    x: Pair;
    y?: Pair;
    z?: Pair;
    /** One for all axes, or one per axis. n intervals are n points if periodic, and n + 1 with walls. */
    intervals: NumberOrFormula | readonly NumberOrFormula[];
    /** One for all axes, or one per axis. Periodic by default. */
    boundary?: BoundaryKind | readonly BoundaryKind[];
  };
  /** With `fibre` it may be empty, and its terms add. */
  equation: {
    /** 1 by default. Formulas may use it, unless a parameter has its name. */
    hbar?: NumberOrFormula;
    /** a, which is hbar^2/(2*m) for a particle of mass m. It may depend on t. Required, except with `fibre`. */
    kinetic?: ByComponent<NumberOrFormula>;
    /** V(x, y, z, t), which may be complex */
    potential?: ByComponent<NumberOrFormula | InputFile>;
    /** g(rho, rho_<component>, x, y, z, t), which may be complex */
    nonlinearity?: ByComponent<NumberOrFormula>;
    /** f(x, y, z, t) */
    source?: ByComponent<NumberOrFormula>;
    /** D(kx, ky, kz, k, t), which may be complex */
    dispersion?: ByComponent<NumberOrFormula>;
    /** C: a formula of the components, the coordinates and t. A term may be a function of k and t times one component. */
    coupling?: ByComponent<NumberOrFormula>;
    /** Omega(t), about the z axis */
    rotation?: NumberOrFormula;
    /** A, as a wavenumber: a formula for each axis */
    vector_potential?: readonly NumberOrFormula[];
    /** 0 by default. */
    damping?: NumberOrFormula;
    /** s1 and s2, in 1D */
    steepening?: Pair;
    /** The names of the fields. `["u"]` by default. */
    components?: readonly string[];
    /** b_P, and the background c_P in -Lap(Phi) = rho - c_P */
    poisson?: {
      coupling: NumberOrFormula;
      background?: NumberOrFormula;
      boundary?: BoundaryKind | "free" | readonly BoundaryKind[];
    };
    /** b_L, and the drive c_L in dL/dt = c_L d(rho)/dx, in 1D. The field L is named `long_wave`. */
    long_wave?: { coupling: NumberOrFormula; drive: NumberOrFormula };
    /** A delayed response in place of a fraction of rho, in 1D */
    raman?: RamanResponse;
  };
  /** Writes the equation of an optical fibre. */
  fibre?: FibreTable;
  /** The same as `fibre`. */
  fiber?: FibreTable;
  /** Real fields by name: a filter `kernel` on `of` (by default rho), or the solution of dn/dt = `rate`. */
  fields?: Record<string, { kernel: NumberOrFormula; of?: NumberOrFormula } | { rate: NumberOrFormula }>;
  /** Gaussian white noises by name. One that is not `spatial` has one value for the whole grid. */
  noise?: Record<string, { kind: "real" | "complex"; spatial?: boolean }>;
  /** Real numbers for every row of diagnostics, made with `integral`, `expect`, `peak` and `diff`. Each may use those above it. */
  observables?: Record<string, NumberOrFormula>;
  /** Words for pictures, and `long_name` in the result, by the name of an axis, a field or a diagnostic. */
  labels?: Record<string, string>;
  /** Arrays on the grid, which formulas use by name. */
  inputs?: Record<string, InputFile>;
  /** Functions of one variable, which formulas call by name. */
  tables?: Record<string, TableFile>;
  /** Exact solutions by field. The run then reports its error. */
  exact?: Record<string, NumberOrFormula>;
  /** By field. By default the exact solution at the start. */
  initial?: Record<string, NumberOrFormula | InputFile>;
  /** Dirichlet values by component: a formula, or `"exact"`. 0 by default. */
  walls?: Record<string, NumberOrFormula>;
  /** With one of `steps`, `dt` and `tolerance`. A ground state needs none. */
  time?: {
    /** 0 by default. */
    start?: NumberOrFormula;
    /** Required, except with `fibre.length`. */
    end?: NumberOrFormula;
    /** The number of equal steps. */
    steps?: NumberOrFormula;
    /** Shortened if need be, to land on `end`. */
    dt?: NumberOrFormula;
    /** Adaptive steps: the largest error of one step, relative to max|u|. */
    tolerance?: NumberOrFormula;
    /** Bounds an adaptive step. */
    max_step?: NumberOrFormula;
    /** Solves hbar du/dt = -H. */
    imaginary?: boolean;
    /** Scales the mass back to its start after each step: the total, or that of each component. */
    keep_mass?: boolean | "each";
  };
  method?: {
    /** By default the terms, the boundaries and the kind of step decide. */
    scheme?: string;
    /** Ends linear and nonlinear iterations, relative to the field's size. 1e-10 by default. */
    tolerance?: NumberOrFormula;
    /** The scheme's own options. */
    [option: string]: string | number | undefined;
  };
  ground_state?: {
    /** The total, 1 by default, or a table with each component's. */
    mass?: ByComponent<NumberOrFormula>;
    /** 1e-10 by default. */
    tolerance?: NumberOrFormula;
    /** For a linear equation: how many of the lowest states to find. */
    states?: NumberOrFormula;
    /** With "as-given", the search starts from `initial` alone, and keeps its sign and phase. */
    guess?: "auto" | "as-given";
  };
  output?: {
    /** The result. By default it is output/NAME.h5, after the run file. */
    file?: string;
    /** The number of intervals between stored fields. 10 by default. */
    snapshots?: NumberOrFormula;
    /** The time between stored fields, in place of `snapshots`. */
    every?: NumberOrFormula;
    /** The number of steps between rows of diagnostics. */
    diagnostic_steps?: NumberOrFormula;
    /** Of the stored fields. Steps, diagnostics and checkpoints stay double. */
    precision?: "double" | "single";
    /** Stores every n-th point. One for all axes, or one per axis. */
    stride?: NumberOrFormula | readonly NumberOrFormula[];
  };
}

/** TOML that reads back as the same problem. */
export function formatRunFile(runFile: RunFile): string {
  return stringify(runFile);
}
