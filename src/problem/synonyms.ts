// What other solvers and textbooks call our keys and words. A nearest spelling would send most of these astray.

/** By table, the usual names of each key, in lower case. "" is the top of a run file. */
const KEY_SYNONYMS: Record<string, Record<string, string>> = {
  "": {
    title: "name description label",
    parameters: "params param constants globals variables vars",
    grid: "mesh domain geometry space lattice box",
    equation: "hamiltonian model physics pde",
    initial: "init ic initial_condition initial_conditions initial_state psi0 u0",
    inputs: "input arrays data files",
    tables: "table functions splines lookup interpolation",
    exact: "solution analytic analytical reference",
    time: "evolution timestepping time_stepping",
    method: "solver integrator algorithm numerics",
    ground_state: "imaginary_time relaxation stationary",
    output: "save results io",
  },
  grid: {
    intervals:
      "n nx ny nz n_x n_y n_z points npoints n_points num_points npts size shape cells resolution lattice modes",
    boundary: "bc bcs boundaries boundary_condition boundary_conditions periodic pbc",
  },
  equation: {
    kinetic: "a diffusion diffraction laplacian",
    potential: "v v_ext vext trap external_potential",
    nonlinearity: "g gamma nonlinear interaction kerr",
    source: "f forcing drive pump",
    dispersion: "d beta beta2 beta3 betas gvd",
    steepening: "self_steepening shock",
    components: "fields species",
    coupling: "couplings rabi mixing",
    rotation: "omega rotating angular_velocity",
    vector_potential: "gauge gauge_field magnetic_field",
  },
  fibre: {
    wavelength: "lambda lambda0 wavelength0 center_wavelength centre_wavelength",
    length: "l z distance fiber_length fibre_length",
    betas: "beta beta2 beta3 dispersion gvd",
    gamma: "nonlinearity kerr",
    loss: "alpha attenuation",
    steepening: "self_steepening shock",
    raman: "raman_model raman_response",
  },
  time: {
    start: "t0 t_0 tmin t_min tstart t_start start_time begin from",
    end: "t tf t_f t1 tmax t_max tend t_end tfinal t_final final_time end_time stop stop_time duration interval to",
    steps: "n nt n_t nsteps n_steps num_steps iterations",
    dt: "h tau dz step timestep time_step stepsize step_size delta_t",
    tolerance: "tol rtol atol reltol abstol accuracy",
    max_step: "dt_max dtmax max_dt hmax",
    imaginary: "imaginary_time imag",
    keep_mass: "normalize normalise renormalize renormalise keep_norm",
  },
  method: { scheme: "name type method integrator algorithm stepper", tolerance: "tol rtol atol" },
  ground_state: { mass: "n norm atoms particles power", tolerance: "tol rtol atol" },
  output: {
    file: "filename path name out",
    snapshots: "n frames samples nsave n_save saves",
    every: "dt interval saveat save_every period",
  },
  /** Of `{ file = ... }`, under any field. */
  file: {
    file: "path filename",
    dataset: "variable var name key array field column",
    time: "t at",
    index: "snapshot frame state n",
    resample: "interpolate regrid interp",
    outside: "fill fill_value default extrapolate",
  },
};

const ABSORBING_LAYER =
  'An absorbing layer is a negative imaginary part of equation.potential, as in "-0.2*i*max(abs(x) - 20, 0)^2": see "Absorbing layers" in docs/split-step.md.';

/** Keys that have no counterpart of another name, by the dotted key in lower case. */
const KEY_ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^grid\.(d[xyz]|h|spacing|step)$/, "The spacing follows from the ends of an axis and grid.intervals."],
  [
    /^grid\.(l_?[xyz]?|length|width|domain|bounds|extent|[xyz]?_?(min|max|range|lim))$/,
    "Give the two ends of each axis, as in x = [-10, 10].",
  ],
  [/^grid\.(n?dims?|dimensions?)$/, "x alone is 1D, with y 2D, and with y and z 3D."],
  [/^((grid|equation)\.)?(absorb(er|ing)|absorption|absorbing_\w+|pml|cap|sponge)$/, ABSORBING_LAYER],
  [/^equation\.gain$/, 'Loss and gain are the imaginary part of equation.potential: "-0.1*i" absorbs.'],
  [
    /^(bcs?|boundaries|boundary_conditions?)$/,
    "The kind of boundary is grid.boundary, and its values go under [walls].",
  ],
];

const WORD_SYNONYMS: Record<string, string> = {
  periodic: "pbc cyclic wrap ring",
  dirichlet: "zero fixed hard wall walls hard-wall box",
  neumann: "no-flux zero-flux zero-gradient natural",
  "split-step": "ssf ssfm tssp strang splitting split-operator split-step-fourier",
  "interaction-picture": "ip rk4ip erk43 lawson integrating-factor",
  "crank-nicolson": "cn",
  "runge-kutta": "rk rk4 rk45 ode45",
};
const OPEN_BOUNDARY = /^(absorb\w*|open|transparent|outgoing|outflow|radiat\w+|non-?reflecting|pml|abc|cap|sponge)$/;

function didYouMean(typed: string, synonyms: Record<string, string>, known: readonly string[]): string | undefined {
  const meant = known.find((ours) => Object.hasOwn(synonyms, ours) && synonyms[ours].split(" ").includes(typed));
  return meant && `Did you mean "${meant}"?`;
}

/** The end of a message about a key that `table` does not have, if we know what is meant by it. */
export function adviseKey(table: string, name: string, known: readonly string[]): string | undefined {
  const typed = name.toLowerCase();
  const synonyms = KEY_SYNONYMS[known.includes("dataset") ? "file" : table.replace("fiber", "fibre")] ?? {};
  const key = table ? `${table}.${typed}` : typed;
  return didYouMean(typed, synonyms, known) ?? KEY_ADVICE.find(([pattern]) => pattern.test(key))?.[1];
}

/** The same for a word that is none of the choices of `key`. */
export function adviseWord(key: string, word: string, choices: readonly string[]): string | undefined {
  const typed = word.toLowerCase().replace(/[_ ]/g, "-");
  if (key === "grid.boundary" && OPEN_BOUNDARY.test(typed))
    return `Use one of: ${choices.join(", ")}. ${ABSORBING_LAYER}`;
  return didYouMean(typed, WORD_SYNONYMS, choices);
}
