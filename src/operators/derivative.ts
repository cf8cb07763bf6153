// The first or second derivative of any field along one axis, as a scheme's own discretisation gives it.
import { fromOperator, type Value } from "../fields/algebra.js";
import type { Domain } from "../fields/domain.js";
import { COMPLEX_BYTES, type ComplexField, rowValues } from "../fields/field.js";
import { createHalo, type Halo } from "../fields/halo.js";
import { indexOfRow, type Mesh, type Segment } from "../fields/mesh.js";
import { assign, compilePass } from "../fields/pass.js";
import type { Team } from "../parallel/team.js";
import type { Axis, Boundary, Continuation, Derivative } from "../problem/problem.js";
import { type CentredStencil, polynomialStencil } from "./differences/weights.js";
import { gaussRule } from "./galerkin/legendre.js";
import { spectralDerivative } from "./spectral/image.js";
import { createSpectral, type Spectral } from "./spectral/spectral.js";

export type Discretisation =
  | { kind: "fourier" }
  | { kind: "differences"; stencilOf(axis: Axis): CentredStencil }
  /** Polynomials on cells, given at Gauss points. */
  | { kind: "cells" };

type Request = Pick<Derivative, "axis" | "order" | "continuation">;

/** A derivative at one point, as a weighted sum of the values at these distances from it. */
interface Stencil {
  offsets: number[];
  weights: number[];
}

interface Rule {
  at(index: number): Stencil;
  /** The points this far from both ends share one stencil. */
  margin: number;
}

/** For a field that no series suits. Wider stencils amplify rounding at the ends. */
const OPEN_POINTS = 9;
const SERIES: Record<Exclude<Continuation, "open">, Boundary> = {
  periodic: "periodic",
  odd: "dirichlet",
  even: "neumann",
};

/** Of the polynomial through the nodes, at 0. */
function derivativeWeights(nodes: readonly number[], order: 1 | 2): number[] {
  return nodes.map((node, own) => {
    let [value, slope, curvature] = [1, 0, 0];
    for (const other of nodes.toSpliced(own, 1)) {
      const [factor, rise] = [-other / (node - other), 1 / (node - other)];
      [value, slope, curvature] = [
        value * factor,
        slope * factor + value * rise,
        curvature * factor + 2 * slope * rise,
      ];
    }
    return order === 1 ? slope : curvature;
  });
}

function withinCells({ intervals, spacing }: Axis, count: number, order: 1 | 2): Rule {
  const places = gaussRule(count / intervals).map(({ place }) => (place * spacing) / 2);
  const stencils = places.map((own, point) => ({
    offsets: places.map((_, other) => other - point),
    weights: derivativeWeights(
      places.map((place) => place - own),
      order,
    ),
  }));
  return { at: (index) => stencils[index % places.length], margin: count };
}

function byDifferences({ points, spacing }: Axis, { reach, first, second }: CentredStencil, request: Request): Rule {
  const { order, continuation } = request;
  const ahead = order === 1 ? first : second;
  const centred: Stencil = {
    offsets: ahead.flatMap((_, m) => [m + 1, -m - 1]),
    weights: ahead.flatMap((weight) => [weight, order === 1 ? -weight : weight]),
  };
  if (order === 2) {
    centred.offsets.push(0);
    centred.weights.push(-2 * second.reduce((sum, weight) => sum + weight));
  }

  function oneSided(index: number): Stencil {
    const length = Math.min(2 * reach + order, OPEN_POINTS, points);
    const from = Math.max(0, Math.min(index - Math.floor(length / 2), points - length));
    const offsets = Array.from({ length }, (_, at) => from + at - index);
    const nodes = offsets.map((offset) => offset * spacing);
    return { offsets, weights: derivativeWeights(nodes, order) };
  }

  function continued(index: number): Stencil {
    const period = continuation === "periodic" ? points : 2 * (points - 1);
    const places = centred.offsets.map((offset) => (((index + offset) % period) + period) % period);
    const sign = continuation === "odd" ? -1 : 1;
    return {
      offsets: places.map((place) => (place < points ? place : period - place) - index),
      weights: places.map((place, at) => (place < points ? 1 : sign) * centred.weights[at]),
    };
  }

  const nearEnds = new Map<number, Stencil>();
  function at(index: number): Stencil {
    if (index >= reach && index < points - reach) return centred;
    if (!nearEnds.has(index)) nearEnds.set(index, (continuation === "open" ? oneSided : continued)(index));
    return nearEnds.get(index) as Stencil;
  }
  return { at, margin: reach };
}

/** Fills `target` for a segment. */
function ruleKernel(team: Team, mesh: Mesh, field: ComplexField, axis: number, rule: Rule, halo: Halo) {
  const { combine } = team.kernels("vector");
  const rowsPerPoint = [0, 1, mesh.axes[1]?.count][axis];

  function onRun(target: number, row: number, start: number, count: number, { offsets, weights }: Stencil): void {
    const bytes = count * COMPLEX_BYTES;
    const term = (at: number): number =>
      halo.addressOf(field, row + offsets[at] * rowsPerPoint, start + (axis === 0 ? offsets[at] : 0));
    combine(target, weights[0], term(0), weights[1], term(1), bytes);
    for (let at = 2; at < offsets.length; at++) combine(target, 1, target, weights[at], term(at), bytes);
  }

  function onPoints(target: number, row: number, from: number, to: number): void {
    if (from >= to) return;
    const [values, results] = [rowValues(team, field, row), team.doubles(target, 2 * (to - from))];
    for (let index = from; index < to; index++) {
      const { offsets, weights } = rule.at(index);
      let [re, im] = [0, 0];
      for (let at = 0; at < offsets.length; at++) {
        re += weights[at] * values[2 * (index + offsets[at])];
        im += weights[at] * values[2 * (index + offsets[at]) + 1];
      }
      results[2 * (index - from)] = re;
      results[2 * (index - from) + 1] = im;
    }
  }

  return (target: number, { row, start, count }: Segment): void => {
    if (axis > 0) {
      onRun(target, row, start, count, rule.at(indexOfRow(mesh, row, axis)));
      return;
    }
    const end = start + count;
    const from = Math.min(end, Math.max(start, rule.margin));
    const to = Math.max(from, Math.min(end, mesh.width - rule.margin));
    const place = (index: number): number => target + (index - start) * COMPLEX_BYTES;
    if (from < to) onRun(place(from), row, from, to - from, rule.at(from));
    onPoints(target, row, start, from);
    onPoints(place(to), row, to, end);
  };
}

function byRule(field: ComplexField, axis: number, rule: Rule, halo: Halo): Value {
  return fromOperator({
    isComplex: true,
    fillsTarget: true,
    reaches: [field],
    create(team, mesh) {
      const fill = ruleKernel(team, mesh, field, axis, rule, halo);
      return (segment, _rows, _numbers, target) => {
        fill(target, segment);
        return target;
      };
    },
  });
}

/** Gives a factory for collectives that set `target` to a derivative of `source`, which is another field. */
export function createDerivatives(
  { team, mesh, problem: { axes } }: Domain,
  discretisation: Discretisation,
): (target: ComplexField, source: ComplexField, request: Request) => () => void {
  const spectrals = new Map<string, Spectral>();

  function bySeries(target: ComplexField, source: ComplexField, { axis, order }: Request, boundary: Boundary) {
    const expanded = axes.with(axis, { ...axes[axis], boundary });
    const name = expanded.map((each) => each.boundary).join();
    const spectral = spectrals.get(name) ?? createSpectral(team, expanded);
    spectrals.set(name, spectral);
    const multiplier =
      order === 2
        ? spectral.multiplier(axis, (k) => ({ re: -k * k, im: 0 }))
        : spectralDerivative(spectral, Infinity, axis);
    return () => spectral.pass([target], [source], multiplier);
  }

  function ruleOf(request: Request): Rule {
    const axis = axes[request.axis];
    if (discretisation.kind === "cells") return withinCells(axis, mesh.axes[request.axis].count, request.order);
    const isOwn = discretisation.kind === "differences";
    return byDifferences(axis, isOwn ? discretisation.stencilOf(axis) : polynomialStencil(axis, OPEN_POINTS), request);
  }

  return (target, source, request) => {
    if (discretisation.kind === "fourier" && request.continuation !== "open")
      return bySeries(target, source, request, SERIES[request.continuation]);
    const { axis } = request;
    const rowsPerLayer = axis > 0 && axis === axes.length - 1 ? mesh.rows / mesh.axes[axis].count : 0;
    const halo = createHalo(team, mesh, (OPEN_POINTS - 1) * rowsPerLayer);
    const differentiate = compilePass({ team, mesh }, () =>
      assign(target, byRule(source, axis, ruleOf(request), halo)),
    );
    return () => {
      halo.fetch(source);
      differentiate();
    };
  };
}
