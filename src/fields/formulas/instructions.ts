// Writes a compiled formula into the records that the formula kernel runs.

import * as layout from "../../../workers/kernels/pointwise/program-layout.js";
import type { Address } from "../../backend/memory.js";
import { WORD_BYTES, wordWriter } from "../../backend/words.js";
import type { Team } from "../../parallel/team.js";
import type { Segment } from "../mesh.js";
import type { Ahead } from "./look-ahead.js";
import type { Place } from "./places.js";

// biome-ignore format: a table
const CODES = {
  copy: layout.COPY, negate: layout.NEGATE, magnitude: layout.MAGNITUDE, roundDown: layout.ROUND_DOWN,
  root: layout.ROOT, sum: layout.ADDITION, difference: layout.DIFFERENCE, product: layout.PRODUCT,
  quotient: layout.QUOTIENT, minimum: layout.MINIMUM, maximum: layout.MAXIMUM, less: layout.LESS,
  lessOrEqual: layout.LESS_OR_EQUAL, equal: layout.EQUAL, timesSign: layout.TIMES_SIGN, exp: layout.EXP,
  expm1: layout.EXPM1, log: layout.LOG, hypot: layout.HYPOT, atan2: layout.ATAN2,
  sin: layout.SIN, cos: layout.COS, branch: layout.BRANCH,
  addTwo: layout.ADD_TWO, addWeighted: layout.ADD_WEIGHTED, addTurned: layout.ADD_TURNED, interleave: layout.INTERLEAVE,
  realPart: layout.REAL_PART, imaginaryPart: layout.IMAGINARY_PART, overlap: layout.OVERLAP, cross: layout.CROSS,
};

export type Opcode = keyof typeof CODES;

/** `target` and `args` count the places. A coordinate comes from a table, at the index (row / `rowsPerPoint`) % `count`. */
export type Instruction = { target: number; ahead?: Ahead } & (
  | { primitive: Opcode; args: readonly number[] }
  | { table: Address; rowsPerPoint: number; count: number }
);

export type SegmentWork = (segment: Segment) => void;

export interface Interpreter {
  /** A factory. */
  load(instructions: readonly Instruction[]): SegmentWork;
  move(place: number, base: Address): void;
}

/** A factory. Each thread has records of its own. */
export function createInterpreter(team: Team, places: readonly Place[]): Interpreter {
  const { run } = team.kernels("formula");
  const records = team.scratch(places.length * layout.PLACE);
  const recordOf = (place: number): Address => records + place * layout.PLACE;
  let setPlaceWord: ReturnType<typeof wordWriter>;
  team.setUpAlone(() => {
    setPlaceWord = wordWriter(team.buffer, records, places.length * layout.PLACE);
    for (const [index, { base, stride, step, pointBytes }] of places.entries()) {
      setPlaceWord(index * layout.PLACE + layout.BASE, base);
      setPlaceWord(index * layout.PLACE + layout.STRIDE, stride);
      setPlaceWord(index * layout.PLACE + layout.STEP, step);
      setPlaceWord(index * layout.PLACE + layout.POINT_BYTES, pointBytes);
    }
  });

  function wordsOf(instruction: Instruction): number[] {
    if ("table" in instruction)
      return [layout.COORDINATE, instruction.table, instruction.rowsPerPoint, instruction.count];
    return [CODES[instruction.primitive], ...instruction.args.map(recordOf)];
  }

  return {
    load(instructions) {
      const bytes = instructions.length * layout.INSTRUCTION;
      const first = team.scratch(bytes);
      team.setUpAlone(() => {
        for (const [index, instruction] of instructions.entries()) {
          const setWord = wordWriter(team.buffer, first + index * layout.INSTRUCTION, layout.INSTRUCTION);
          const [code, ...operands] = wordsOf(instruction);
          setWord(layout.CODE, code);
          setWord(layout.TARGET, recordOf(instruction.target));
          setWord(layout.AHEAD, recordOf(instruction.ahead?.place ?? instruction.target));
          setWord(layout.AHEAD_BYTES, instruction.ahead?.pointBytes ?? 0);
          // The kernel looks at the second operand's place, even where there is none.
          for (const [at, operand] of [...operands, operands[0]].entries())
            setWord(layout.OPERANDS + at * WORD_BYTES, operand);
        }
      });
      return ({ row, start, count }) => run(first, first + bytes, row, start, count);
    },
    move(place, base) {
      places[place].base = base;
      setPlaceWord(place * layout.PLACE + layout.BASE, base);
    },
  };
}
