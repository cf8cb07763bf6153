import { formatNumber } from "../units.js";
import { type Gap, gapIn } from "./gaps.js";
import type { SeriesState, StoredSeries } from "./hdf5/series.js";
import type { Tables } from "./hdf5/skeleton.js";
import { type AskOthers, sharesOf } from "./other-ranks.js";
import { cannotReplace } from "./refusals.js";
import type { Block, Thinning } from "./store.js";

type Table = keyof Tables<unknown>;

/** Of the largest value. Another version of psigrid or of Node rounds otherwise. */
const TOLERANCE = 1e-9;

/**
 * A killed run leaves snapshots and rows past its checkpoint. If another program has had the result open for writing,
 * they may hold its edits, so they stay. Nothing is written until the run has computed all of them again, and found them
 * at the right times, and free of the zeros that a resize or a lost write leaves.
 */
export class Replay {
  private readonly reached: Record<Table, number>;

  constructor(
    private readonly path: string,
    private readonly stored: Tables<StoredSeries>,
    saved: Tables<SeriesState>,
    private readonly thinning?: Thinning,
  ) {
    this.reached = { snapshots: saved.snapshots[0].length, diagnostics: saved.diagnostics[0].length };
    for (const [times, ...others] of [stored.snapshots, stored.diagnostics]) {
      const odd = others.find(({ length }) => length !== times.length);
      if (odd)
        throw cannotReplace(path, `${odd.path} has ${odd.length} entries, but ${times.path} has ${times.length}`);
    }
  }

  get isDone(): boolean {
    return !this.awaits("snapshots") && !this.awaits("diagnostics");
  }

  /** As far as the run has come. */
  get tables(): Tables<SeriesState> {
    const statesOf = (table: Table): SeriesState[] =>
      this.stored[table].map((series) => series.stateAt(this.reached[table]) as SeriesState);
    return { snapshots: statesOf("snapshots"), diagnostics: statesOf("diagnostics") };
  }

  /** By field, what the other ranks find in their slabs of the next snapshot. */
  async gapsElsewhere(blocks: readonly Block[], askOthers: AskOthers): Promise<Gap[][]> {
    const gaps: Gap[][] = [];
    for (const [number, field] of this.stored.snapshots.slice(1).entries()) {
      const transfers =
        sharesIn(field, this.reached.snapshots, blocks[number])?.flatMap((share) => share.transfers) ?? [];
      gaps.push(
        (await askOthers<Gap[]>({ kind: "compare", path: this.path, transfers, isSingle: this.isSingle })).flat(),
      );
    }
    return gaps;
  }

  passSnapshot(t: number, blocks: readonly Block[], elsewhere: readonly Gap[][] = []): void {
    const [times, ...fields] = this.stored.snapshots;
    const index = this.advance("snapshots");
    if (!isNear(times.value(index), t)) throw this.otherTime(times, t);
    for (const [number, field] of fields.entries()) {
      const block = blocks[number];
      const gaps = sharesIn(field, index, block)?.map(({ address, own }) =>
        gapIn(field.read, address, block, own, this.isSingle),
      );
      if (!gaps || isSerious([...gaps, ...(elsewhere[number] ?? [])])) throw this.gap(field, t);
    }
  }

  passRow([t, ...values]: readonly number[]): void {
    const [times, ...columns] = this.stored.diagnostics;
    const index = this.advance("diagnostics");
    if (!isNear(times.value(index), t)) throw this.otherTime(times, t);
    // A column may be nothing but rounding error, so it has no scale of its own.
    const least = TOLERANCE * Math.max(0, ...values.filter(Number.isFinite).map(Math.abs));
    for (const [number, column] of columns.entries()) {
      const stored = column.value(index);
      if (stored === undefined || (stored === 0 && Math.abs(values[number]) > least)) throw this.gap(column, t);
    }
  }

  /** For a run that ends, or that goes past one table while the other is not done. */
  surplus(): Error {
    const table = this.awaits("snapshots") ? "snapshots" : "diagnostics";
    const [{ path, length }] = this.stored[table];
    return cannotReplace(this.path, `${path} has ${length} entries, where the run has ${this.reached[table]}`);
  }

  private get isSingle(): boolean {
    return this.thinning?.isSingle === true;
  }

  private awaits(table: Table): boolean {
    return this.reached[table] < this.stored[table][0].length;
  }

  private advance(table: Table): number {
    if (!this.awaits(table)) throw this.surplus();
    return this.reached[table]++;
  }

  private otherTime({ path }: StoredSeries, t: number): Error {
    return cannotReplace(
      this.path,
      `past the checkpoint, ${path} lists another time than the run's ${formatNumber(t, 10)}`,
    );
  }

  private gap({ path }: StoredSeries, t: number): Error {
    const place = `past the checkpoint, at t = ${formatNumber(t, 10)}`;
    return cannotReplace(this.path, `${place}, ${path} has zeros where the run has none, from an edit or a crash`);
  }
}

function isNear(stored: number | undefined, computed: number): boolean {
  return stored !== undefined && Math.abs(stored - computed) <= TOLERANCE * Math.abs(computed);
}

/** Who holds what each chunk of a snapshot should hold. Nothing if a chunk is missing. */
function sharesIn(field: StoredSeries, index: number, block: Block) {
  let to = 0;
  return field.slabs(index)?.map(({ address, bytes }) => {
    to += bytes;
    return { address, ...sharesOf(block, { from: to - bytes, to }, address) };
  });
}

function isSerious(gaps: readonly Gap[]): boolean {
  const largest = gaps.reduce((most, gap) => Math.max(most, gap.largest), 0);
  return gaps.some(({ missing }) => missing > TOLERANCE * largest);
}
