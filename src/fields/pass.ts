// Statements about fields, compiled to as few sweeps over the memory as their order allows.
import type { RealValue } from "./algebra.js";
import { interleaved, listOf, real, type Value, type Values } from "./algebra.js";
import type { Domain } from "./domain.js";
import { COMPLEX_BYTES, type Field } from "./field.js";
import { type Real, scalarInput } from "./formulas/graph.js";
import { compileStatements, type Program } from "./formulas/program.js";
import { reachedBy, type Statement, writtenBy } from "./formulas/statement.js";
import { forEachSegment, type Segment } from "./mesh.js";
import { createReductions, type Reduction } from "./reductions.js";

export { integrate, max, maxModulus, maxSquare } from "./reductions.js";

/** Statements in their order, nested at will. What is absent is left out, so `condition && statement` can stand here. */
export type Statements = Statement | Reduction | undefined | false | readonly Statements[];

/** Pointwise work that an operator carries out on its way, while it has the points in the cache. */
export type Work = (segment: Segment) => void;

export interface Pass<Numbers extends number[] = number[]> {
  /** Collective. Gives the value of each integral and maximum, in their order. */
  (...numbers: Numbers): readonly number[];
  /** The same, for an operator to carry out. Only for statements that need no barrier among them, and give no value. */
  work(...numbers: Numbers): Work;
}

/** target = value. Later statements read the new values, also through expressions that were written before. */
export function assign(target: Field | readonly Field[], value: Value | Values): Statement[] {
  const values = listOf(value);
  return [target].flat().map((field, index) => {
    const own = values[Array.isArray(value) ? index : 0];
    return {
      kind: "assignment",
      field,
      value: field.pointBytes === COMPLEX_BYTES ? interleaved(own) : real(own as RealValue),
    };
  });
}

function flatten(statements: Statements): (Statement | Reduction)[] {
  if (!statements) return [];
  return "kind" in statements ? [statements] : statements.flatMap(flatten);
}

/** A point's neighbours may be another thread's, so a barrier separates any reading of them from any writing. */
function sweepsOf(statements: readonly Statement[]): Statement[][] {
  const disturbs = (writer: Statement, reader: Statement): boolean =>
    writtenBy(writer).some((field) => reachedBy(reader).has(field));
  const sweeps: Statement[][] = [[]];
  for (const statement of statements) {
    if (statement.kind === "assignment" && disturbs(statement, statement))
      throw new Error("a field cannot be assigned from its own neighbours");
    const sweep = sweeps[sweeps.length - 1];
    if (sweep.some((earlier) => disturbs(earlier, statement) || disturbs(statement, earlier))) sweeps.push([statement]);
    else sweep.push(statement);
  }
  return sweeps;
}

const NO_VALUES: readonly number[] = [];

type Reals<Numbers> = { [Index in keyof Numbers]: Real };
type NumbersOf<Parameters> = { [Index in keyof Parameters]: number };

/**
 * A factory. `build` gets a stand-in for each number, such as t, that the pass will be called with. Fields are read where
 * they are at each call, so they may be swapped. With `once`, nothing is stored for the whole mesh, which suits a pass that
 * seldom runs.
 */
export function compilePass<Parameters extends Real[]>(
  { team, mesh }: Pick<Domain, "team" | "mesh">,
  build: (...numbers: Reals<Parameters> & Parameters) => Statements,
  options: { once?: boolean } = {},
): Pass<NumbersOf<Parameters>> {
  const standIns = Array.from({ length: build.length }, (_, index) => scalarInput(index));
  const given = flatten(build(...(standIns as Reals<Parameters> & Parameters)));
  const reductions = createReductions(team, mesh, given);
  const sweeps = sweepsOf(reductions.statements).map((sweep) => compileStatements(team, mesh, sweep, options));

  function load(program: Program, numbers: readonly number[]): void {
    for (let index = 0; index < numbers.length; index++) program.scalars[index] = numbers[index];
    program.prepare();
  }

  function pass(...numbers: number[]): readonly number[] {
    for (let index = 0; index < sweeps.length; index++) {
      if (index > 0) team.barrier();
      load(sweeps[index], numbers);
      forEachSegment(team, mesh, sweeps[index].visit);
    }
    if (reductions.count > 0) return reductions.finish();
    team.barrier();
    return NO_VALUES;
  }

  function work(...numbers: number[]): Work {
    if (sweeps.length > 1 || reductions.count > 0) throw new Error("this pass needs a sweep of its own");
    const [program] = sweeps;
    return (segment) => {
      // Loaded anew each time, since one operator may carry the same pass twice, with different numbers.
      load(program, numbers);
      program.visit(segment);
    };
  }

  return Object.assign(pass, { work });
}
