// Where the search starts. Rotation, couplings and mixtures have many local minima, so each kind of state gets a start.
import type { Complex } from "../../complex.js";
import { createNormalPair } from "../../fields/random.js";
import { streamNamed } from "../../problem/formula/random.js";
import { type Cloud, createShapes, type Wave } from "./cloud.js";
import type { Descent } from "./descent.js";
import { createGuesses } from "./guess.js";
import { createScaling, type Search, shapesPhase } from "./lists.js";
import type { Parts } from "./step.js";
import { LATTICES, latticeSites, planeOf } from "./vortices.js";

/** Collective. Fills u, with its masses. */
type Start = () => void;

const RANDOM_STARTS = 3;
const RANDOM_WAVES = 6;
/** Their wavenumbers, times the cloud's width. */
const RANDOM_SPREAD = 1.2;
/** A little of them keeps a symmetric start from ending on a saddle. */
const DISTURBANCE = 1e-3;
/** Components that get a start at the core of the cloud. */
const MOST_CORES = 4;

const realValued = (re: number): Complex => ({ re, im: 0 });

/** A factory. The list depends on the equation alone, and so it is the same after a resume. */
export function createStarts(search: Search, parts: Parts, descent: Descent, numbers: Record<string, number>): Start[] {
  const { team, problem, goal, bands } = search;
  const { axes, equation, seed } = problem;
  const { components } = equation;
  const guesses = createGuesses(search, parts.pointwise.traps, parts.u, parts.spare);
  const scaleToMass = createScaling(search, parts.u);
  const scaled =
    (fill: (index: number) => void, index: number): Start =>
    () => {
      fill(index);
      scaleToMass();
    };
  if (goal.initial === "alone" || (components.length === 1 && !shapesPhase(problem))) return [scaled(guesses.given, 0)];

  const shapes = createShapes(search, parts, descent, numbers);
  const normalPair = createNormalPair(team, { seed, stream: streamNamed("ground_state") });
  const atRest = (size: number): Wave => ({ k: axes.map(() => 0), amplitudes: components.map(() => realValued(size)) });

  function randomWaves({ widths }: Cloud, index: number, size: number): Wave[] {
    let draws = index * RANDOM_WAVES * (axes.length + components.length);
    return Array.from({ length: RANDOM_WAVES }, () => ({
      k: widths.map((width) => (RANDOM_SPREAD * normalPair(draws++).re) / width),
      amplitudes: components.map(() => normalPair(draws++)).map(({ re, im }) => ({ re: size * re, im: size * im })),
    }));
  }

  const shaped =
    (shape: (cloud: Cloud, index: number) => void) =>
    (index: number): void => {
      const cloud = shapes.fill();
      shape(cloud, index);
      shapes.superpose(cloud, [atRest(1), ...randomWaves(cloud, index, DISTURBANCE)]);
      shapes.followGauge(cloud);
    };

  function plain(): void {
    guesses.plain();
    shapes.followGauge(shapes.measure());
  }

  const vortices = [
    (cloud: Cloud) => shapes.addVortices(planeOf(cloud), [cloud.centre], Math.min(...cloud.widths) / 2),
    ...LATTICES.map((lattice) => (cloud: Cloud) => {
      const { sites, core } = latticeSites(axes, cloud, lattice);
      shapes.addVortices(planeOf(cloud), sites, core);
    }),
  ];
  const cores = components.slice(0, MOST_CORES).map((_, m) => (cloud: Cloud) => shapes.putAtCore(cloud, m));
  const sideBySide = axes.map((_, axis) => (cloud: Cloud) => {
    const k = cloud.widths.map((width, index) => (index === axis ? 0.8 / width : 0));
    const tilts = components.map((_, m) => 0.45 * ((2 * m) / (components.length - 1) - 1));
    const halves = [1, -1].map((sign) => ({
      k: k.map((part) => sign * part),
      amplitudes: tilts.map((im) => ({ re: 0, im: sign * im })),
    }));
    shapes.superpose(cloud, [atRest(1), ...halves]);
  });
  const lowest = bands.waves.map(({ k, amplitudes }) => ({
    k,
    amplitudes: components.map((_, m) => ({ re: amplitudes[2 * m], im: amplitudes[2 * m + 1] })),
  }));
  const waves = [...lowest.map((wave) => [wave]), lowest].map(
    (each) => (cloud: Cloud) => shapes.superpose(cloud, each),
  );
  const random = (cloud: Cloud, index: number): void => shapes.superpose(cloud, randomWaves(cloud, index, 1));

  const kinds = [
    ...(axes.length > 1 && (equation.rotation || equation.vectorPotential) ? vortices : []),
    ...(components.length > 1 ? [...cores, ...sideBySide] : []),
    ...(lowest.length > 0 ? waves : []),
    ...Array.from({ length: RANDOM_STARTS }, () => random),
  ];
  const own = [plain, ...kinds.map(shaped)].map(scaled);
  return goal.initial ? [scaled(guesses.given, 0), ...own] : own;
}
