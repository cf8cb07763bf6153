import { AHEAD, RADIX, SPAN, STAGE, TWIDDLES, WORK } from "../../../workers/kernels/fft/stage-layout.js";
import { type Address, CACHE_LINE } from "../../backend/memory.js";
import { wordWriter } from "../../backend/words.js";
import { COMPLEX_BYTES } from "../../fields/field.js";
import { complexTable, rootOfUnity } from "../../fields/tables.js";
import type { Team } from "../../parallel/team.js";
import type { BlockWork, Fft, Filter, PanelTransform } from "./fft.js";
import { alone } from "./line-group.js";

/** Roughly the time that one stage of each radix takes per point. */
const STAGE_COSTS: Readonly<Record<number, number>> = { 2: 5, 3: 6, 4: 6, 5: 8, 7: 11, 8: 8, 16: 10 };

/** The stages, or nothing if a prime factor is above 7. The last stage has no twiddles, so it gets the largest radix. */
function radicesOf(length: number): number[] | undefined {
  const radices: number[] = [];
  let rest = length;
  const twos = Math.log2(length & -length);
  // Radix 16 spills registers, so it serves only to spare a stage of radix 2.
  if (twos >= 4 && twos % 3 === 1) {
    radices.push(16);
    rest /= 16;
  }
  for (const radix of [8, 7, 5, 4, 3, 2]) {
    while (rest % radix === 0) {
      radices.unshift(radix);
      rest /= radix;
    }
  }
  return rest === 1 ? radices : undefined;
}

export function isSmooth(length: number): boolean {
  return radicesOf(length) !== undefined;
}

/** The length from `least` up that is the fastest to transform. */
export function fastLength(least: number): number {
  let best = { length: 0, cost: Infinity };
  for (let sevens = 1; sevens < 2 * least; sevens *= 7) {
    for (let fives = sevens; fives < 2 * least; fives *= 5) {
      for (let odd = fives; odd < 2 * least; odd *= 3) {
        let length = odd;
        while (length < least) length *= 2;
        const cost = length * (radicesOf(length) ?? []).reduce((sum, radix) => sum + STAGE_COSTS[radix], 0);
        if (cost < best.cost) best = { length, cost };
      }
    }
  }
  return best.length;
}

/** A stage's twiddles, as workers/kernels/fft/legs.ts reads them: by vector of butterflies, then by leg, then by lane. */
function twiddleTable(team: Team, radix: number, span: number): Address {
  const { lanes } = team;
  const perLeg = Math.max(lanes, 2);
  const perVector = (radix - 1) * perLeg;
  return complexTable(team, Math.ceil(span / lanes) * perVector, (index) => {
    const butterfly = Math.floor(index / perVector) * lanes + (index % lanes);
    const { re, im } = rootOfUnity(butterfly * (1 + Math.floor((index % perVector) / perLeg)), radix * span);
    if (lanes > 1) return { re, im };
    return index % 2 === 0 ? { re, im: re } : { re: -im, im };
  });
}

interface LineFilter extends Pick<Filter, "apply"> {
  /** `prepare`, by one thread and with no barrier. */
  takeIn(): void;
}

interface MixedRadix extends Fft {
  /** A factory. */
  createLineFilter(table: Address): LineFilter;
  forwardPanel: PanelTransform;
  inversePanel(panel: Address, stride: number, width: number): void;
}

/** Cooley and Tukey's transform, for a smooth length above 1. Each thread calls it for lines of its own. */
export function createMixedRadix(team: Team, length: number, ahead = length * COMPLEX_BYTES + CACHE_LINE): MixedRadix {
  const { forward, inverse, filter, arrange } = team.kernels("fft");
  const columns = team.kernels("fft-columns");
  const bytes = length * COMPLEX_BYTES;
  let rest = length;
  const stages = (radicesOf(length) ?? []).map((radix) => {
    rest /= radix;
    return { radix, span: rest, twiddles: rest > 1 ? twiddleTable(team, radix, rest) : 0 };
  });
  const work = team.scratch(WORK);
  const plan = team.allocate(stages.length * STAGE);
  team.setUp(() => {
    if (!team.leads) return;
    for (const [index, { radix, span, twiddles }] of stages.entries()) {
      const setWord = wordWriter(team.buffer, plan + index * STAGE, STAGE);
      setWord(RADIX, radix);
      setWord(SPAN, span);
      setWord(AHEAD, ahead);
      setWord(TWIDDLES, twiddles);
    }
  });

  function createLineFilter(table: Address): LineFilter {
    const arranged = team.lanes === 1 ? table : team.allocate(bytes);
    return {
      takeIn: arranged === table ? () => {} : () => arrange(arranged, table, bytes, plan),
      apply: (target, source) => filter(target, source, bytes, plan, arranged, 0, work),
    };
  }

  function filterPanel(target: Address, source: Address, stride: number, width: number, multiply: BlockWork): void {
    function descend(index: number, position: number, from: Address): void {
      const { radix, span } = stages[index];
      const block = target + position * stride;
      const stage = plan + index * STAGE;
      if (span === 1) {
        columns.lastForward(block, from, stride, width, stage);
        multiply(block, position, radix);
        columns.lastInverse(block, stride, width, stage);
        return;
      }
      columns.split(block, from, stride, width, stage);
      for (let part = 0; part < radix; part++) descend(index + 1, position + part * span, block + part * span * stride);
      columns.merge(block, stride, width, stage);
    }
    descend(0, 0, source);
  }

  return {
    frequency(position) {
      let frequency = 0;
      let unit = 1;
      for (const { radix, span } of stages) {
        frequency += unit * (Math.floor(position / span) % radix);
        unit *= radix;
      }
      return frequency;
    },
    forward: (target, source) => forward(target, source, bytes, plan, work),
    inverse: (target, source) => inverse(target, source, bytes, plan, work),
    createLineFilter,
    varying: {
      arrange: (target, table) => arrange(target, table, bytes, plan),
      line: (target, source, table, other) => filter(target, source, bytes, plan, table, other, work),
      panel: filterPanel,
    },
    createFilter(table) {
      const { takeIn, apply } = createLineFilter(table);
      return {
        prepare: () => alone(team).once(takeIn),
        apply,
        applyToPanel: (target, source, stride, width) =>
          columns.filter(target, source, stride, width, plan, table, work),
      };
    },
    forwardPanel: (target, source, stride, width) => columns.forward(target, source, stride, width, plan),
    inversePanel: (panel, stride, width) => columns.inverse(panel, stride, width, plan),
  };
}
