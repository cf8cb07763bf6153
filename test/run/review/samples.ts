// Run files that must be warned of before the first step, and their likes that must not.
import { withSettings } from "../../../src/problem/settings.js";

export const TILTED_BEAM = {
  parameters: { k0: "2*pi/500e-9", theta: "pi/180" },
  grid: { x: [-15e-3, 15e-3], intervals: 500 },
  equation: { kinetic: "1/(2*k0)" },
  initial: { u: "exp(-x^2/1e-3^2 + i*k0*theta*x)" },
  time: { end: 0.5, steps: 10 },
};

export const LENS = {
  ...TILTED_BEAM,
  parameters: { k0: "2*pi/500e-9", f: 0.1 },
  initial: { u: "exp(-x^2/1e-3^2 - i*k0*x^2/(2*f))" },
  time: { end: 0.1, steps: 200 },
  method: { scheme: "crank-nicolson" },
};

/** Half a period of an atom in a trap, with H in joules. */
export const JOULES = {
  parameters: { hbar: 1.054571817e-34, m: 1.443e-25, w: "2*pi*1e3" },
  grid: { x: [-5e-6, 5e-6], intervals: 128 },
  equation: { kinetic: "hbar^2/(2*m)", potential: "m*w^2*x^2/2" },
  initial: { u: "exp(-m*w*(x - 1e-6)^2/(2*hbar))" },
  time: { end: 0.5e-3, steps: 500 },
};

export const CONSTANT_NONLINEARITY = {
  grid: { x: [-10, 10], intervals: 64 },
  equation: { kinetic: 0.5, nonlinearity: 100 },
  initial: { u: "sech(x)" },
  time: { end: 0.5, steps: 20 },
};

/** A Gaussian in a box with a spacing of h = 0.25. */
export function box(dimensions: number, settings = {}) {
  const names = ["x", "y", "z"].slice(0, dimensions);
  const runFile = {
    parameters: { h: 0.25, r2: names.map((name) => `${name}^2`).join(" + "), r: "sqrt(r2)", packet: "exp(-r2/2)" },
    grid: { ...Object.fromEntries(names.map((name) => [name, [-8, 8]])), intervals: 64 },
    equation: { kinetic: 0.5 },
    initial: { u: "packet" },
    time: { end: 1, steps: 10 },
  };
  return withSettings(runFile, settings);
}

const still = ({ time: _time, initial: _initial, ...rest }) => ({ ...rest, ground_state: { mass: 1 } });
const start = (dimensions, u, more = {}) => box(dimensions, { "initial.u": u, ...more });
const trap = (dimensions, V, more = {}) => box(dimensions, { "equation.potential": V, ...more });
const WALLS = { "grid.boundary": "dirichlet" };
const GALERKIN = { "method.scheme": "galerkin" };

const aliases = (key, axis = "x") =>
  new RegExp(`^${key} oscillates faster than the grid.*wavelength in ${axis} .*at least \\[?\\d`);
const narrow = (key, axis = "x") =>
  new RegExp(`^${key} has a feature that is narrower.*width in ${axis} .*at least \\[?\\d`);

// biome-ignore format: a table
export const WARNED: [name: string, runFile: object, warning: RegExp][] = [
  ["a tilted beam", TILTED_BEAM, aliases("initial.u")],
  ["a beam that would go the wrong way", withSettings(TILTED_BEAM, { "parameters.theta": 0.006 }), aliases("initial.u")],
  ["a lens", LENS, aliases("initial.u")],
  ["a carrier that is 1 at the points and the midpoints", start(1, "packet*exp(4*i*pi*x/h)"), aliases("initial.u")],
  ["a carrier of 1024 periods to an interval", start(2, "packet*cos(2048*pi*y/h)"), aliases("initial.u", "y")],
  ["a carrier along z", start(3, "packet*exp(i*(x + 26*z))"), aliases("initial.u", "z")],
  ["two carriers that add up", start(1, "packet*exp(8*i*x)*exp(9*i*x)"), aliases("initial.u")],
  ["a weak fast wave on a slow one", start(1, "packet*(exp(4*i*x) + 0.1*exp(24*i*x))"), aliases("initial.u")],
  ["the second of two packets", start(2, "exp(-4*((x+4)^2 + (y-3)^2)) + exp(-4*((x-5)^2 + (y+2)^2) + 30*i*y)"), aliases("initial.u", "y")],
  ["a small packet in a vast box", start(2, "exp(-(x-311)^2 - (y+77)^2 + 25*i*x)", { grid: { x: [-1e3, 1e3], y: [-1e3, 1e3], intervals: 8000 } }), aliases("initial.u")],
  ["a ring that flies apart", start(2, "exp(-(r-5)^2 + 25*i*r)"), aliases("initial.u", "[xy]")],
  ["a chirp written as a power", start(1, "sech(x)^(1 + 30*i)"), aliases("initial.u")],
  ["a power of a slow carrier", start(1, "packet*exp(i*x)^25"), aliases("initial.u")],
  ["a carrier of cosine and sine", start(1, "packet*(cos(25*x) + i*sin(25*x))"), aliases("initial.u")],
  ["a carrier in galerkin's cells", start(2, "packet*exp(60*i*y)", GALERKIN), aliases("initial.u", "y")],
  ["a second component", box(1, { "equation.components": ["a", "b"], initial: { a: "packet", b: "packet*sin(25*x)" } }), aliases("initial.b")],
  ["a lattice in a trap", trap(2, "50*r2 + 3*sin(12*y)^2"), aliases("equation.potential", "y")],
  ["a grating", trap(1, "5*(cos(20*x) > 0)"), aliases("equation.potential")],
  ["a lattice that is switched on", trap(1, "sin(pi*t)*cos(25*x)"), aliases("equation.potential")],
  ["the lattice of a ground state", still(trap(3, "r2/2 + cos(25*z)")), aliases("equation.potential", "z")],
  ["a nonlinear lattice", box(1, { "equation.nonlinearity": "cos(25*x)*rho" }), aliases("equation.nonlinearity")],
  ["a source", start(2, 0, { "equation.source": "packet*exp(i*(25*x - t))" }), aliases("equation.source")],
  ["wall data", start(2, 0, { ...WALLS, "walls.u": "t*(x < 0)*exp(-y^2 + 25*i*y)" }), aliases("walls.u", "y")],
  ["a barrier between two points", trap(1, "100*(x > 1.05)*(x < 1.1)"), narrow("equation.potential")],
  ["a thin barrier in a trap", trap(1, "x^2 + 100*exp(-((x - 2.1)/1e-3)^2)"), narrow("equation.potential")],
  ["a dot between the rows", trap(3, "-500*((x-0.1)^2 + (y-1.1)^2 + (z+2.1)^2 < 0.05^2)"), narrow("equation.potential", "[xyz]")],
  ["a slit between two rows", trap(2, "50*(abs(x) < 0.5)*(abs(y - 0.1) > 0.03)"), narrow("equation.potential", "y")],
  ["a thin oblique wall", trap(2, "200*(abs(x + 2*y - 1.1) < 0.02)"), narrow("equation.potential", "[xy]")],
  ["a thin ring", trap(2, "200*sech((r - 3.1)/0.01)"), narrow("equation.potential", "[xy]")],
  ["a comb", trap(1, "100*(x - floor(x) > 0.1)*(x - floor(x) < 0.15)"), narrow("equation.potential")],
  ["a packet between two points", start(1, "exp(-((x - 0.1)/1e-3)^2)"), narrow("initial.u")],
  ["an odd source", start(1, 0, { "equation.source": "(x - 0.1)*exp(-((x - 0.1)/0.01)^2)" }), narrow("equation.source")],

  ["joules with no hbar", JOULES, /^Nothing can change.*equation\.hbar.*hbar = "hbar"/],
  ["joules in 2D, with a nonlinearity", box(2, { "equation.kinetic": 1e-38, "equation.nonlinearity": "1e-40*rho", "method.scheme": "adi" }), /^Nothing can change.*hbar = 1\.05/],
  ["hbar in other units", box(1, { "equation.hbar": 1e15 }), /^Nothing can change.*Check that equation\.hbar/],
  ["hbar divided out twice", withSettings(JOULES, { equation: { hbar: "hbar", kinetic: "hbar/(2*m)" } }), /^equation\.kinetic turns the phase.*none is divided by hbar/],
  ["a potential alone in joules", withSettings(JOULES, { "equation.kinetic": "hbar/(2*m)" }), /^equation\.potential is too small/],
  ["a kinetic term alone in joules", withSettings(JOULES, { "equation.potential": "m*w^2*x^2/(2*hbar)" }), /^equation\.kinetic is too small/],
  ["a ground state's potential alone in joules", still(withSettings(JOULES, { "equation.kinetic": "hbar/(2*m)" })), /^equation\.potential is too small/],
  ["a ground state's kinetic term alone in joules", still(withSettings(JOULES, { "equation.potential": "m*w^2*x^2/(2*hbar)" })), /^equation\.kinetic is too small/],
  ["a nonlinearity alone in joules", box(3, { "equation.nonlinearity": "5e-51*rho" }), /^equation\.nonlinearity is too small/],
  ["a constant nonlinearity", CONSTANT_NONLINEARITY, /^equation\.nonlinearity does not depend on rho.*"100\*rho"/],
  ["a ground state's constant nonlinearity", still(trap(2, "r2", { "equation.nonlinearity": "1 + h" })), /"\(1 \+ h\)\*rho"/],
  ["a field outside the box", start(1, "exp(-(x-100)^2)"), /^initial\.u lies outside the box, around x = 100,/],
  ["a field just outside the box", start(2, "exp(-x^2 - (y+12)^2)"), /^initial\.u lies outside the box, around y = -12,/],
  ["a field that is 0", start(3, "r > 20"), /^initial\.u is 0 everywhere/],
  ["a barrier outside the box", trap(1, "10*(x > 20)"), /^equation\.potential is 0 everywhere/],
];

// biome-ignore format: a table
export const SOUND: [name: string, runFile: object][] = [
  ["a carrier with three points to a wavelength", start(2, "packet*exp(8.3*i*(x - y))")],
  ["two beams that interfere", start(1, "packet*cos(9*x)")],
  ["carriers that cancel", start(1, "packet*exp(30*i*x)*exp(-28*i*x)")],
  ["a carrier under abs", start(1, "abs(packet*exp(30*i*x))")],
  ["a chirp that is fast only where the field is nothing", start(1, "exp(-x^2 + 2*i*x^2)")],
  ["a carrier that galerkin's cells hold", start(2, "packet*exp(14*i*y)", GALERKIN)],
  ["a slit", start(1, "(abs(x) < 1)*exp(7*i*x)")],
  ["a round aperture", start(2, "(r < 3)*exp(2*i*x)")],
  ["a cone", start(2, "max(1 - r/3, 0)")],
  ["a Thomas-Fermi cloud", start(3, "sqrt(max(9 - r2, 0))")],
  ["a vortex", start(2, "packet*exp(3*i*atan2(y - 0.1, x + 0.3))")],
  ["a vortex of charge 4", start(2, "packet*(x - 0.1 + i*y)^4")],
  ["a spreading packet", start(3, "exp(-r2/(2 + i))/(1 + i/2)^1.5")],
  ["a phase step", start(1, "packet*tanh((x - 0.1)/1e-4)")],
  ["a field in a corner", start(2, "x + y > 15.5")],
  ["a field that grows beyond the box", start(1, "exp(x - 50)")],
  ["a pole beyond the box", start(1, "1/(x + 9.3)")],
  ["a field that enters through a wall", start(1, "sech(x + 30)", { ...WALLS, "walls.u": "sech(x + 30 - 30*t)" })],
  ["an empty component", box(1, { "equation.components": ["a", "b"], initial: { a: "packet", b: 0 } })],
  ["a barrier", trap(1, "5000*(x > 0)*(x < 2) - 0.2*i*max(abs(x) - 6, 0)^2")],
  ["a barrier of one point", trap(1, "(abs(x) < h/2)/h + (x == 2)/h")],
  ["a step on a slope", trap(1, "10*(x > 0.1) - 3*x")],
  ["two steps that meet", trap(1, "3*(x < 0.1) + 3*(x > 0.1)")],
  ["a double slit", trap(2, "100*(abs(x) < 0.3)*(abs(abs(y) - 2) > 0.5)")],
  ["a disc and a wedge", trap(2, "9*((x - 3)^2 + y^2 < 4) + 9*(abs(y) < -x - 1)")],
  ["a cusp", trap(1, "5*sqrt(abs(x - 0.1)) + abs(x)")],
  ["a Coulomb potential between the points", trap(3, "-1/sqrt((x-h/2)^2 + (y-h/2)^2 + (z-h/2)^2)")],
  ["a softened Coulomb potential", trap(2, "-1/sqrt((x-h/2)^2 + (y-h/2)^2 + 1e-10)")],
  ["a Coulomb potential at a wall", trap(1, "-2/(x + 8 + 1e-7)", WALLS)],
  ["a Kronig-Penney lattice", trap(1, "10*(x/2 - floor(x/2) < 0.25)")],
  ["a lattice", trap(3, "sin(2*x)^2 + sin(2*y)^2 + sin(2*z)^2")],
  ["a ripple too weak to matter", trap(1, "1e-4*cos(30*x)")],
  ["a short pulse", trap(1, "x*(t > 0.5)*(t < 0.51)", { "equation.kinetic": 0 })],
  ["joules with hbar", withSettings(JOULES, { "equation.hbar": "hbar" })],
  ["a ground state in joules", still(JOULES)],
  ["a ground state between hard walls", still(trap(1, "abs(x) > 0.3 ? 1e30 : 0"))],
  ["a ground state's rough guess", { ...still(trap(1, "r2")), initial: { u: "2 + sin(100*x)" } }],
  ["a nonlinearity that is switched off", box(1, { "parameters.g": 0, "equation.nonlinearity": "g*rho + 1" })],
  ["a faint field", start(1, "1e-7*packet", { "equation.nonlinearity": "rho" })],
];
