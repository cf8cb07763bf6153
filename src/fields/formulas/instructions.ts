// Writes a compiled formula into the records that the formula kernel runs.
import * as layout from "../../../workers/kernels/pointwise/program-layout.js";
import type { Address } from "../../backend/memory.js";
import { wordWriter } from "../../backend/words.js";
import type { Team } from "../../parallel/team.js";

// biome-ignore format: a table
const CODES = {
  copy: layout.COPY, negate: layout.NEGATE, magnitude: layout.MAGNITUDE, roundDown: layout.ROUND_DOWN,
  root: layout.ROOT, sum: layout.ADDITION, difference: layout.DIFFERENCE, product: layout.PRODUCT,
  quotient: layout.QUOTIENT, minimum: layout.MINIMUM, maximum: layout.MAXIMUM, less: layout.LESS,
  lessOrEqual: layout.LESS_OR_EQUAL, equal: layout.EQUAL, timesSign: layout.TIMES_SIGN, exp: layout.EXP,
  expm1: layout.EXPM1, log: layout.LOG, hypot: layout.HYPOT, atan2: layout.ATAN2,
  sin: layout.SIN, cos: layout.COS, branch: layout.BRANCH,
};

export type Primitive = keyof typeof CODES;

/** A value for the point (row, column) lies at `base + row * stride + column * step`. */
export interface Place {
  base: Address;
  stride: number;
  step: number;
  /** One vector serves the whole row. */
  isUniform: boolean;
}

/** `target` and `args` count the places. A coordinate comes from a table, at the index (row / `rowsPerPoint`) % `count`. */
export type Instruction = { target: number } & (
  | { primitive: Primitive; args: readonly number[] }
  | { table: Address; rowsPerPoint: number; count: number }
);

export type Run = (row: number, start: number, count: number) => void;

export interface Machine {
  /** A factory. */
  load(instructions: readonly Instruction[]): Run;
  move(place: number, base: Address): void;
}

/** A factory. Each member has records of its own. */
export function createMachine(team: Team, places: readonly Place[]): Machine {
  const { run } = team.kernels("formula");
  const records = team.scratch(places.length * layout.PLACE);
  const recordOf = (place: number): Address => records + place * layout.PLACE;
  let setPlaceWord: ReturnType<typeof wordWriter>;
  team.setUpAlone(() => {
    setPlaceWord = wordWriter(team.buffer, records, places.length * layout.PLACE);
    for (const [index, { base, stride, step, isUniform }] of places.entries()) {
      setPlaceWord(index * layout.PLACE + layout.BASE, base);
      setPlaceWord(index * layout.PLACE + layout.STRIDE, stride);
      setPlaceWord(index * layout.PLACE + layout.STEP, step);
      setPlaceWord(index * layout.PLACE + layout.MASK, isUniform ? 0 : -1);
    }
  });

  function wordsOf(instruction: Instruction): number[] {
    if ("table" in instruction)
      return [layout.COORDINATE, instruction.table, instruction.rowsPerPoint, instruction.count];
    const [a, b = a, c = a] = instruction.args.map(recordOf);
    return [CODES[instruction.primitive], a, b, c];
  }

  return {
    load(instructions) {
      if (instructions.length === 0) return () => {};
      const bytes = instructions.length * layout.INSTRUCTION;
      const first = team.scratch(bytes);
      team.setUpAlone(() => {
        for (const [index, instruction] of instructions.entries()) {
          const setWord = wordWriter(team.buffer, first + index * layout.INSTRUCTION, layout.INSTRUCTION);
          const words = wordsOf(instruction);
          setWord(layout.TARGET, recordOf(instruction.target));
          for (const [at, word] of [layout.CODE, layout.FIRST, layout.SECOND, layout.THIRD].entries())
            setWord(word, words[at]);
        }
      });
      return (row, start, count) => run(first, first + bytes, row, start, count);
    },
    move(place, base) {
      places[place].base = base;
      setPlaceWord(place * layout.PLACE + layout.BASE, base);
    },
  };
}
