import type { Address } from "../../backend/memory.js";
import type { Context } from "../../equation/context.js";
import { type Field, REAL_BYTES, segmentAddress } from "../../fields/field.js";
import { multiply, type Real, rowInput, scalarInput } from "../../fields/formulas/graph.js";
import { compile } from "../../fields/formulas/program.js";
import { createIntegrals } from "../../fields/integral.js";
import { forEachSegment, type Segment } from "../../fields/mesh.js";

/** A pointwise formula, of the values of some real fields and of some numbers. */
type Formula<Result = Real> = (fields: readonly Real[], numbers: readonly Real[]) => Result;

type Work = (segment: Segment) => void;

/**
 * Arithmetic on real fields, which every member calls alike. A target may be one of the sources.
 *
 * A pass over the memory costs more than its arithmetic, so assignments wait. They are carried out in their order, segment
 * by segment, by the next integral. Any other reader of a field must first `take` or `flush` them.
 */
export interface Algebra {
  /** Collective. The integral of a b. */
  dot(a: Field, b: Field): number;
  /** target = p a + q b */
  combine(target: Field, p: number, a: Field, q: number, b: Field): void;
  /** A factory. */
  assignment(formula: Formula): (target: Field, fields: readonly Field[], numbers?: readonly number[]) => void;
  /** A factory for a collective that takes several integrals in one pass. */
  integrals(formula: Formula<Real[]>): (fields: readonly Field[], numbers?: readonly number[]) => number[];
  /** Hands the waiting assignments to a pass that visits every segment once. */
  take(): Work;
  /** Collective. Carries them out in a pass of their own. */
  flush(): void;
}

const MOST_INPUTS = 6;
const FIELDS = Array.from({ length: MOST_INPUTS }, (_, index) => rowInput(index));
const NUMBERS = Array.from({ length: MOST_INPUTS }, (_, index) => scalarInput(index + 1));

export function createAlgebra({ team, mesh }: Context): Algebra {
  const { combine, copy } = team.kernels("vector");
  const waiting: Work[] = [];

  function take(): Work {
    const works = waiting.splice(0);
    return (segment) => {
      for (const work of works) work(segment);
    };
  }

  function evaluator(
    outputs: readonly Real[],
  ): (segment: Segment, fields: readonly Field[], numbers?: readonly number[]) => readonly Address[] {
    const program = compile(team, mesh, outputs);
    return (segment, fields, numbers = []) => {
      for (let index = 0; index < fields.length; index++) program.rows[index] = segmentAddress(fields[index], segment);
      for (let index = 0; index < numbers.length; index++) program.scalars[index + 1] = numbers[index];
      return program.run(segment, 0);
    };
  }

  const integrals: Algebra["integrals"] = (formula) => {
    const integrands = formula(FIELDS, NUMBERS);
    const evaluate = evaluator(integrands);
    const integrate = createIntegrals(team, mesh, integrands.length);
    return (fields, numbers) => {
      const assign = take();
      return integrate((segment) => {
        assign(segment);
        return evaluate(segment, fields, numbers);
      });
    };
  };

  const product = integrals(([a, b]) => [multiply(a, b)]);

  return {
    integrals,
    take,
    dot: (a, b) => product([a, b])[0],
    combine(target, p, a, q, b) {
      waiting.push((segment) => {
        const bytes = segment.count * REAL_BYTES;
        combine(segmentAddress(target, segment), p, segmentAddress(a, segment), q, segmentAddress(b, segment), bytes);
      });
    },
    assignment(formula) {
      const evaluate = evaluator([formula(FIELDS, NUMBERS)]);
      return (target, fields, numbers) => {
        waiting.push((segment) =>
          copy(segmentAddress(target, segment), evaluate(segment, fields, numbers)[0], segment.count * REAL_BYTES),
        );
      };
    },
    flush() {
      forEachSegment(team, mesh, take());
      team.barrier();
    },
  };
}
