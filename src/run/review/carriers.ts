// Finds oscillations that are faster than the grid. Samples at any fixed spacing can be fooled, so the phases in the formula
// say how finely to sample, and the samples then say whether the whole formula oscillates: phases may cancel or add.
import { abs } from "../../complex.js";
import type { Expression, Operation } from "../../problem/formula/expression.js";
import { call, imaginaryNumber, realNumber } from "../../problem/formula/nodes.js";
import { contains, coordinateOf, moved, type Point, type Probe, type Span } from "./probe.js";

/** A periodic function in a formula. */
interface Wave {
  node: Expression;
  /** Real, in radians. */
  phase: Expression;
  /** The node with about a radian added to its phase. */
  shifted: Expression;
}

export interface Oscillation {
  span: Span;
  point: Point;
  wavelength: number;
}

const GROWING: readonly Operation[] = ["exp", "sinh", "cosh"];
const LINEAR: readonly Operation[] = ["add", "subtract", "negate", "real", "imag", "conj", "select"];
const WINDOW = { samples: 64, perPeriod: 8 };
const LEAST_TURNS = 4;
const MOST_WINDOWS = 12;
const MOST_PACKETS = 4;
/** Turning points this many spacings apart, or fewer, are too close. Exactly one apart is the grid's own highest mode. */
const LEAST_HALF_WAVE = 0.97;

function waveOf(node: Expression): Wave | undefined {
  if (node.kind !== "call") return undefined;
  const { operation, args } = node;
  const [argument, exponent] = args;
  const shift = (by: Expression): Expression => call(operation, call("add", argument, by));
  const scaled = (factor: number): Expression => call("multiply", realNumber(factor), call("real", argument));
  if (operation === "sin" || operation === "cos") return { node, phase: scaled(1), shifted: shift(realNumber(1)) };
  if (operation === "besselj")
    return { node, phase: args[1], shifted: call(operation, args[0], call("add", args[1], realNumber(1))) };
  if (operation === "floor") return { node, phase: scaled(2 * Math.PI), shifted: shift(realNumber(0.4)) };
  if (argument.complex && GROWING.includes(operation))
    return { node, phase: call("imag", argument), shifted: shift(imaginaryNumber(1)) };
  if (operation !== "power" || !node.complex) return undefined;
  const wave = waveOf(call("exp", call("multiply", exponent, call("log", argument))));
  return wave && { ...wave, node };
}

type Bound = (wavenumberOf: (wave: Wave) => number) => number;

/** Collects the waves. Gives a rough bound on the formula's wavenumber in terms of theirs, unless it has none. */
function boundOf(node: Expression, waves: Map<Expression, Wave>): Bound | undefined {
  if (node.kind !== "call") return undefined;
  const parts = node.args.flatMap((part) => boundOf(part, waves) ?? []);
  const wave = waves.get(node) ?? waveOf(node);
  if (wave) waves.set(node, wave);
  else if (parts.length === 0) return undefined;
  const isProduct = node.operation === "multiply" || node.operation === "divide";
  const isLinear = wave || LINEAR.includes(node.operation);
  return (wavenumberOf) => {
    const inner = parts.map((part) => part(wavenumberOf));
    if (isProduct) return inner.reduce((sum, each) => sum + each);
    return (wave ? wavenumberOf(wave) : 0) + (isLinear ? 1 : 2) * Math.max(0, ...inner);
  };
}

function withShifted(tree: Expression, wave: Wave): Expression {
  if (tree === wave.node) return wave.shifted;
  return tree.kind === "call" ? { ...tree, args: tree.args.map((part) => withShifted(part, wave)) } : tree;
}

/** The indices at which the values turn, and then go back by more than `least`. */
function turningPoints(values: readonly number[], least: number): number[] {
  const turns: number[] = [];
  let [extreme, direction] = [0, 0];
  for (let index = 1; index < values.length; index++) {
    const change = values[index] - values[extreme];
    if (change * direction > 0) extreme = index;
    else if (Math.abs(change) > least) {
      if (direction !== 0) turns.push(extreme);
      [extreme, direction] = [index, Math.sign(change)];
    }
  }
  return turns;
}

/** The shortest wavelength along each axis that is below two spacings, and whose amplitude is above `leastAmplitude()`. */
export function findAliasing(
  probe: Probe,
  landmarks: readonly Point[],
  leastAmplitude: (points: readonly Point[]) => number,
): Oscillation[] {
  const waves = new Map<Expression, Wave>();
  const bound = boundOf(probe.formula.tree, waves);
  if (!bound) return [];

  const packets = landmarks
    .map((point) => ({ point, size: probe.size(probe.beside(point, 0.7)) }))
    .sort((a, b) => b.size - a.size)
    .slice(0, MOST_PACKETS)
    .map(({ point }) => point);
  const pointsAlong = (span: Span): Point[] => [
    ...packets.flatMap((point) => probe.outwards(point, span)),
    ...probe.scattered(16),
  ];
  let least: number | undefined;

  function wavenumberAt(point: Point, span: Span): (wave: Wave) => number {
    const step = 1e-4 * span.spacing;
    const next = moved(point, span, step);
    return ({ phase }) => Math.abs(probe.at(next, phase).re - probe.at(point, phase).re) / step || 0;
  }

  /** Shifting a wave changes only the terms that hold it, so a trap or a slower wave cannot hide it. */
  function wavelengthOf(wave: Wave, point: Point, span: Span, wavenumber: number): number | undefined {
    const shifted = withShifted(probe.formula.tree, wave);
    const step = (2 * Math.PI) / (wavenumber * WINDOW.perPeriod);
    const sample = (index: number): { re: number; im: number } => {
      const at = moved(point, span, index * step);
      if (!contains(span, coordinateOf(at, span))) return { re: Number.NaN, im: Number.NaN };
      const [a, b] = [probe.at(at), probe.at(at, shifted)];
      return { re: a.re - b.re, im: a.im - b.im };
    };
    least ??= leastAmplitude([...landmarks, ...probe.spans.flatMap(pointsAlong)]);
    const amplitude = Math.max(least, 1e-9 * probe.size(point));
    if (![0, 1, 2, 3].some((index) => abs(sample(index)) > amplitude)) return undefined;
    const window = Array.from({ length: WINDOW.samples }, (_, index) => sample(index - WINDOW.samples / 2));
    const [turns] = (["re", "im"] as const)
      .map((part) => turningPoints(window.map((value) => value[part]).filter(Number.isFinite), amplitude))
      .sort((a, b) => b.length - a.length);
    return turns.length < LEAST_TURNS
      ? Infinity
      : (2 * step * (turns[turns.length - 1] - turns[0])) / (turns.length - 1);
  }

  /** The usual case, which needs no search: the same slow wave at each packet and elsewhere. */
  function isSlowThroughout(span: Span): boolean {
    const points = [...packets.map((point) => probe.beside(point, 0.7)), ...probe.scattered(3)];
    const phases = points.map((point) => (bound?.(wavenumberAt(point, span)) ?? 0) * span.spacing);
    return phases.every((phase) => phase < Math.PI && Math.abs(phase - phases[0]) < 1e-6);
  }

  return probe.spans.flatMap((span) => {
    if (isSlowThroughout(span)) return [];
    const suspects = pointsAlong(span)
      .map((point) => ({ point, wavenumber: bound(wavenumberAt(point, span)) }))
      .filter(({ wavenumber }) => wavenumber * span.spacing > Math.PI && wavenumber < Infinity)
      .sort((a, b) => Math.fround(b.wavenumber / a.wavenumber) - 1);
    let windows = 0;
    for (const { point, wavenumber } of suspects) {
      const own = wavenumberAt(point, span);
      for (const wave of [...waves.values()].filter((each) => own(each) > wavenumber / 8)) {
        const wavelength = wavelengthOf(wave, point, span, wavenumber);
        if (wavelength === undefined) continue;
        if (wavelength < 2 * LEAST_HALF_WAVE * span.spacing) return [{ span, point, wavelength }];
        if (++windows >= MOST_WINDOWS) return [];
      }
    }
    return [];
  });
}
