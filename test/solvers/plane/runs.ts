const grid = (intervals, boundary, height = 1) => ({ x: [0, 1], y: [0, height], intervals, boundary });
const runFile = (solver, space, mesh, equation, extra = {}) => ({
  grid: mesh,
  equation: { kinetic: 1, ...equation },
  initial: { u: "exp(-40*((x-0.4)^2+(y-0.5)^2)+9*i*y)" },
  time: { end: 0.03, steps: 3 },
  method: { scheme: "crank-nicolson", solver, space, ...(equation.nonlinearity && { nonlinear: "relaxation" }) },
  ...extra,
});
const WALLS = { walls: { u: "t*(x+i*y)" } };

/** Tall enough for seven strips, and between them they take every path of the solvers. */
export const RUNS = {
  "nested levels with wall data": runFile("multigrid", "compact", grid([64, 128], "dirichlet", 2), {}, WALLS),
  "an odd torus with a moving complex potential": runFile("multigrid", "compact", grid([65, 131], "periodic", 2), {
    potential: "50*sin(2*pi*x+9*t)-20*i*y",
  }),
  "unequal spacings in a tube": runFile("multigrid", "central", grid([60, 230], ["dirichlet", "periodic"]), {
    nonlinearity: "30*rho",
  }),
  "a well that deepens past the coarse levels": runFile(
    "multigrid",
    "central",
    grid([61, 121], ["periodic", "dirichlet"], 2),
    {
      potential: "-16000*t*sin(pi*x)^2",
    },
  ),
  "a barrier that needs Krylov": runFile("multigrid", "central", grid([64, 128], "dirichlet", 2), {
    potential: "abs(x-31/64) < 0.001 ? 1e5 : 0",
  }),
  "a free step in place": runFile("fft", "compact", grid([30, 130], ["dirichlet", "periodic"]), {}),
  "a direct solve with wall data": runFile("fft", "compact", grid([30, 130], "dirichlet"), { source: "x*t" }, WALLS),
  "a trap that outgrows the shifted iteration": runFile("fft", "compact", grid([24, 120], "dirichlet"), {
    potential: "2e6*t^2*y^2",
  }),
};
