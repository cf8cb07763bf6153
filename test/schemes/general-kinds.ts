// The terms of the general equation, many to a problem. By dimension, each kind has its changes to the plain problem of cases.ts.
import { packagePath } from "../../src/installation.js";

const TWO = { "equation.components": ["u", "v"], "initial.v": "x*exp(-r2)" };

const MIXTURE = {
  ...TWO,
  "equation.kinetic": { u: "0.5 + t", v: 0.3 },
  "equation.dispersion": { v: "k^2*kx^2*cos(t)/99" },
  "equation.potential": { u: "r2/9 + xi*exp(-r2)/9", v: "xi/99" },
  "equation.nonlinearity": { u: "rho_v - rho_u", v: "rho_u" },
  "equation.coupling": { u: "exp(i*x)*v", v: "exp(-i*x)*u" },
  "noise.xi": { kind: "real" },
};

const ROTATION = {
  "equation.rotation": "1 + t",
  "equation.potential": "r2/9",
  "equation.poisson": { coupling: "-1/(1 + t)" },
};

const NONLOCAL = {
  "equation.poisson": { coupling: -2, boundary: "free" },
  "equation.nonlinearity": "w - rho",
  "fields.w": { kernel: "exp(-k^2/4)*(1 + i*kx/3)" },
};

const DRIVEN = {
  ...TWO,
  "equation.kinetic": "0.5 + xi/99",
  "equation.dispersion": "-i*k^2/99",
  "equation.nonlinearity": "rho + i*(n - rho)/4",
  "equation.coupling": { u: "conj(u)*v + kx*cos(t)*v", v: "u^2/2" },
  "equation.source": { u: "eta/99" },
  "equation.damping": 0.05,
  "fields.n": { rate: "1 - (1 + rho)*n + real(eta)/99" },
  "initial.n": "exp(-r2)",
  noise: { eta: { kind: "complex" }, xi: { kind: "real", spatial: false } },
};

export const GENERAL_KINDS = {
  mixture: { 2: MIXTURE },
  rotation: { 3: ROTATION },
  "random numbers, a table and special functions": {
    3: {
      seed: 9,
      "tables.profile": { file: packagePath("test/fixtures/input/profile.csv"), outside: 0 },
      "equation.potential": "profile(r2 + t) + rand()*cos(t) + besselj(2, x + t)*erf(y)",
      "initial.u": "exp(-r2/2+i*x)*(1 + randn()/9)",
    },
  },
  "damped rotation of a kept mass": {
    2: { "equation.rotation": 0.7, "equation.damping": 0.1, "time.keep_mass": true },
  },
  nonlocal: {
    1: { ...NONLOCAL, "equation.raman": { fraction: 0.3, response: "x < 2.1 ? exp(-x)*sqrt(x) : 0" } },
    2: NONLOCAL,
  },
  "Neumann, kernel": {
    2: {
      "grid.boundary": "neumann",
      "equation.potential": "w",
      "fields.w": { kernel: "1/(1 + k^2)", of: "rho*cos(t)" },
    },
  },
  "driven, with a reservoir": {
    2: {
      ...DRIVEN,
      "grid.boundary": ["periodic", "dirichlet"],
      "equation.vector_potential": ["cos(x + t)", "x/3"],
    },
  },
  "five coupled components in imaginary time": {
    2: {
      "equation.components": ["u", "v", "p", "q", "s"],
      "equation.coupling": { u: "kx*v", v: "kx*u", p: "ky*q", q: "ky*(p + s)", s: "ky*q" },
      initial: { u: "exp(-r2/2+i*x)", v: "x*exp(-r2)", p: "exp(-r2)", q: "i*exp(-r2)", s: "exp(-2*r2)" },
      time: { end: 0.07, tolerance: 1e-7, imaginary: true, keep_mass: "each" },
    },
  },
};
