// Horner's rule with a small matrix at each point:  sum <- matrix sum + weight term, link after link.
// One kernel reads all the fields side by side. As an expression, each link would take a visit to the segment for each entry.
import { TERMS, WEIGHT } from "../../workers/kernels/pointwise/carried-sum-layout.js";
import { CACHE_LINE } from "../backend/memory.js";
import { WORD_BYTES, wordWriter } from "../backend/words.js";
import { COMPLEX_BYTES, type Level, pointAddress, REAL_BYTES } from "../fields/field.js";
import type { Work } from "../fields/pass.js";
import { slabOf } from "../fields/slab.js";
import type { Team } from "../parallel/team.js";

export interface Link {
  /** Row by row. By default, the identity. */
  matrix?: Level;
  term?: Level;
}

/**
 * A factory. The sum starts from 0, and may overwrite its terms. The function takes a weight for each link, and notes where
 * the fields are: its work holds until they are swapped, or it is called again.
 */
export function createCarriedSum(
  team: Team,
  targets: Level,
  links: readonly Link[],
): (weights: readonly number[]) => Work {
  const { carrySum } = team.kernels("carried-sum");
  const size = targets.length;
  const pitch = TERMS + (size + size * size) * WORD_BYTES;
  const all: readonly Link[] = [{ term: targets }, ...links];
  const bytes = all.length * pitch;
  const [records, sums] = [team.scratch(bytes), team.scratch(2 * size * CACHE_LINE)];
  let setWord: ReturnType<typeof wordWriter>;
  let numbers: Float64Array;
  team.setUpAlone(() => {
    setWord = wordWriter(team.buffer, records, bytes);
    numbers = team.doubles(records, bytes / REAL_BYTES).fill(0);
  });

  const firstRow = slabOf(team, targets[0]).from;
  const work: Work = ({ row, start, count }) => {
    const from = (row - firstRow) * targets[0].stride + start * COMPLEX_BYTES;
    carrySum(size, records, records + bytes, from, from + count * COMPLEX_BYTES, sums);
  };

  function note(at: number, fields: Level = []): void {
    for (let index = 0; index < fields.length; index++)
      setWord(at + index * WORD_BYTES, pointAddress(fields[index], firstRow));
  }

  return (weights) => {
    for (let index = 0; index < all.length; index++) {
      numbers[(index * pitch + WEIGHT) / REAL_BYTES] = index > 0 ? weights[index - 1] : 0;
      note(index * pitch + TERMS, all[index].term);
      note(index * pitch + TERMS + size * WORD_BYTES, all[index].matrix);
    }
    return work;
  };
}
