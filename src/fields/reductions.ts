// Integrals and maxima, as statements of a pass.
import type { Address } from "../backend/memory.js";
import { createSums } from "../parallel/sums.js";
import type { Team } from "../parallel/team.js";
import { interleaved, listOf, type RealValue, real, type Value, type Values } from "./algebra.js";
import { REAL_BYTES } from "./field.js";
import type { Real } from "./formulas/graph.js";
import type { Effect, Statement } from "./formulas/statement.js";
import { type Mesh, rowWeight, segmentCount, segmentLength } from "./mesh.js";
import { realTable } from "./tables.js";

export interface Reduction {
  kind: "integral" | "max" | "max square" | "max modulus";
  rows: readonly Real[];
}

/** By the mesh's quadrature rule, and in an order that does not depend on the threads. */
export const integrate = (value: RealValue): Reduction => ({ kind: "integral", rows: [real(value)] });

/** NaN if any value is. */
export const max = (value: RealValue): Reduction => ({ kind: "max", rows: [real(value)] });

/** The largest |value|^2 of any component. NaN if any is. */
export const maxSquare = (values: Value | Values): Reduction => ({
  kind: "max square",
  rows: listOf(values).map(interleaved),
});

export const maxModulus = (values: Value | Values): Reduction => ({ ...maxSquare(values), kind: "max modulus" });

const weightTables = new WeakMap<Team, Map<Mesh["axes"][number], Address>>();

/** A factory for the weights along a row, which all passes of a team share. */
function weightsOf(team: Team, { axes: [nodes] }: Mesh): Address {
  const tables = weightTables.get(team) ?? new Map();
  weightTables.set(team, tables);
  if (!tables.has(nodes)) tables.set(nodes, realTable(team, nodes.count, nodes.weight));
  return tables.get(nodes);
}

interface Reductions {
  /** Those given, with an effect in place of each reduction. */
  statements: Statement[];
  count: number;
  /** Collective, after the last sweep, unless there are none. */
  finish(): number[];
}

/** A factory. */
export function createReductions(team: Team, mesh: Mesh, given: readonly (Statement | Reduction)[]): Reductions {
  const { dot, largest, maxSquared } = team.kernels("vector");
  const reductions = given.filter((each): each is Reduction => each.kind !== "assignment" && each.kind !== "effect");
  const integrals = reductions.filter(({ kind }) => kind === "integral");
  const sums = integrals.length > 0 ? createSums(team, segmentCount(mesh), integrals.length) : undefined;
  const maxima = reductions.filter(({ kind }) => kind !== "integral");
  const peaks = maxima.map(() => -Infinity);
  const places = reductions.map((each) => (each.kind === "integral" ? integrals : maxima).indexOf(each));
  const length = segmentLength(mesh.width);
  const perRow = Math.ceil(mesh.width / length);

  function integrating(term: number, integrand: Real): Effect {
    const weights = weightsOf(team, mesh);
    return {
      kind: "effect",
      rows: [integrand],
      create:
        () =>
        ({ row, start, count }, [values]) =>
          sums?.set(
            row * perRow + start / length,
            term,
            rowWeight(mesh, row) * dot(values, weights + start * REAL_BYTES, count),
          ),
    };
  }

  function raising(index: number, kind: Reduction["kind"], row: Real): Effect {
    // The kernel can take a difference on its way.
    const isDifference =
      kind !== "max" &&
      typeof row === "object" &&
      row.kind === "call" &&
      row.primitive === "difference" &&
      row.args[0] !== 0;
    return {
      kind: "effect",
      rows: isDifference ? row.args : [row],
      create:
        () =>
        ({ count }, rows) => {
          const peak =
            kind === "max" ? largest(rows[0], count) : maxSquared(rows[0], isDifference ? rows[1] : 0, count);
          peaks[index] = Math.max(peaks[index], peak);
        },
    };
  }

  const statements = given.flatMap((each): Statement[] => {
    if (each.kind === "assignment" || each.kind === "effect") return [each];
    if (each.kind === "integral") return each.rows[0] === 0 ? [] : [integrating(integrals.indexOf(each), each.rows[0])];
    return each.rows.map((row) => raising(maxima.indexOf(each), each.kind, row));
  });

  function finish(): number[] {
    const totals = sums ? sums.total(peaks) : team.maxima(peaks);
    const values = reductions.map(({ kind }, index) => {
      if (kind === "integral") return totals[places[index]];
      return kind === "max modulus" ? Math.sqrt(peaks[places[index]]) : peaks[places[index]];
    });
    peaks.fill(-Infinity);
    return values;
  }

  return { statements, count: reductions.length, finish };
}
