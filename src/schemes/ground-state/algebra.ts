import type { Address } from "../../backend/memory.js";
import { type Field, REAL_BYTES, segmentAddress } from "../../numerics/field.js";
import { forEachSegment, type Segment } from "../../numerics/mesh.js";
import { multiply, type Real, rowInput, scalarInput } from "../../numerics/terms/graph.js";
import { createIntegral } from "../../numerics/terms/integral.js";
import { compile } from "../../numerics/terms/program.js";
import type { Context } from "../scheme.js";

/** A pointwise formula, of the values of some real fields and of some numbers. */
type Formula = (fields: readonly Real[], numbers: readonly Real[]) => Real;

/** Collective arithmetic on real fields. A target may be one of the sources. */
export interface Algebra {
  /** The integral of a b. */
  dot(a: Field, b: Field): number;
  /** target = p a + q b */
  combine(target: Field, p: number, a: Field, q: number, b: Field): void;
  /** A factory. */
  assignment(formula: Formula): (target: Field, fields: readonly Field[], numbers?: readonly number[]) => void;
  /** A factory. */
  integral(formula: Formula): (...fields: Field[]) => number;
}

const MOST_INPUTS = 4;
const FIELDS = Array.from({ length: MOST_INPUTS }, (_, index) => rowInput(index));
const NUMBERS = Array.from({ length: MOST_INPUTS }, (_, index) => scalarInput(index + 1));

export function createAlgebra({ team, mesh }: Context): Algebra {
  const { combine, copy } = team.kernels("vector");
  const integrate = createIntegral(team, mesh);

  function onSegments(
    formula: Formula,
  ): (fields: readonly Field[], numbers: readonly number[]) => (segment: Segment) => Address {
    const program = compile(team, mesh, [formula(FIELDS, NUMBERS)]);
    return (fields, numbers) => {
      program.scalars.splice(1, MOST_INPUTS, ...numbers);
      return (segment) => {
        for (let index = 0; index < fields.length; index++)
          program.rows[index] = segmentAddress(fields[index], segment);
        return program.run(segment, 0)[0];
      };
    };
  }

  const integral: Algebra["integral"] = (formula) => {
    const bind = onSegments(formula);
    return (...fields) => integrate(bind(fields, []));
  };

  return {
    integral,
    dot: integral(([a, b]) => multiply(a, b)),
    combine(target, p, a, q, b) {
      forEachSegment(team, mesh, (segment) => {
        const bytes = segment.count * REAL_BYTES;
        combine(segmentAddress(target, segment), p, segmentAddress(a, segment), q, segmentAddress(b, segment), bytes);
      });
      team.barrier();
    },
    assignment(formula) {
      const bind = onSegments(formula);
      return (target, fields, numbers = []) => {
        const values = bind(fields, numbers);
        forEachSegment(team, mesh, (segment) =>
          copy(segmentAddress(target, segment), values(segment), segment.count * REAL_BYTES),
        );
        team.barrier();
      };
    },
  };
}
