// A pass along the last axis under MPI. In each round, every rank gets a few whole panels from all the slabs, transforms
// them, and sends them back. So the buffers stay small, and on few ranks they stay in the cache.
import { type Address, CACHE_LINE, roundUp } from "../../backend/memory.js";
import { COMPLEX_BYTES, type Field, pointAddress } from "../../fields/field.js";
import { gridShape, mostSlabRows, slabOf } from "../../fields/slab.js";
import type { Span } from "../../parallel/ranks.js";
import { lengthOf, overlapOf, partOf, type Strip } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import { type Panels, type PlacedTransform, shareOfPanels } from "./panels.js";
import { pitchOf } from "./tile.js";
import { transposeBuffers } from "./transpose-buffers.js";

/** A shorter message spends more time starting than travelling. Among many ranks the buffers bound it. */
const messageBytes = (ranks: number): number => Math.max(2 ** 16, Math.min(2 ** 19, 2 ** 24 / ranks));

/** A factory for a `ColumnPass`. */
export function createTransposedPass(
  team: Team,
  panels: Panels,
): (transform: PlacedTransform, target: Field | undefined, source: Field) => void {
  const { ranks } = team;
  const { copyRows } = team.kernels("moves");
  const { counts, sheets, perSheet, columnsOf } = panels;
  const shape = gridShape(counts);
  const everyRank = Array.from({ length: ranks.count }, (_, rank) => rank);
  // A layer has a row for each sheet.
  const layers = everyRank
    .map((rank) => slabOf(team, shape, rank))
    .map(({ from, to }) => ({ from: from / sheets, to: to / sheets }));
  const [own, mostLayers] = [layers[ranks.rank], mostSlabRows(team, shape) / sheets];
  const shares = everyRank.map((rank) => shareOfPanels(team, panels, rank));
  const mostPanels = Math.max(...shares.map(lengthOf));

  const widest = Array.from({ length: perSheet }, (_, panel) => lengthOf(columnsOf(panel))).reduce((a, b) =>
    Math.max(a, b),
  );
  const panelBytes = roundUp(widest * COMPLEX_BYTES, CACHE_LINE);
  const perRound = Math.min(mostPanels, roundUp(messageBytes(ranks.count) / (mostLayers * panelBytes), team.size));
  const pitch = pitchOf(perRound * panelBytes);
  const buffers = transposeBuffers(team, ranks.count * mostLayers * pitch);

  const rowBytes = roundUp(counts[0] * COMPLEX_BYTES, CACHE_LINE);
  const sheetOf = (task: number): number => Math.floor(task / perSheet);
  /** As if the rows of a layer followed one another. */
  const offsetOf = (task: number): number =>
    sheetOf(task) * rowBytes + roundUp(columnsOf(task % perSheet).from * COMPLEX_BYTES, CACHE_LINE);
  const tasksOf = (rank: number, round: number): Strip => {
    const from = shares[rank].from + round * perRound;
    return overlapOf({ from, to: from + perRound }, shares[rank]);
  };
  /** Where this rank's layers of a rank's panels lie. */
  const placeFor = (rank: number): Address =>
    buffers.reaches(rank) ? buffers.panelsOf(rank) + own.from * pitch : buffers.outgoing + rank * mostLayers * pitch;
  /** Counted through the places of all ranks. They are the same in each round, so no barrier need part two rounds. */
  const ownRows = team.strip(ranks.count * lengthOf(own));

  function move(field: Field, round: number, isBack: boolean): void {
    const stride = sheets * field.stride;
    for (const rank of everyRank) {
      const rows = overlapOf(ownRows, { from: rank * lengthOf(own), to: (rank + 1) * lengthOf(own) });
      const [first, tasks] = [rows.from - rank * lengthOf(own), tasksOf(rank, round)];
      for (let task = tasks.from, end = 0; lengthOf(rows) > 0 && task < tasks.to; task = end) {
        end = Math.min(tasks.to, (sheetOf(task) + 1) * perSheet);
        const [from, to] = [columnsOf(task % perSheet).from, columnsOf((end - 1) % perSheet).to];
        const inField = pointAddress(field, (own.from + first) * sheets + sheetOf(task)) + from * COMPLEX_BYTES;
        const inBuffer = placeFor(rank) + first * pitch + offsetOf(task) - offsetOf(tasks.from);
        const bytes = (to - from) * COMPLEX_BYTES;
        if (isBack) copyRows(inField, stride, inBuffer, pitch, bytes, lengthOf(rows));
        else copyRows(inBuffer, pitch, inField, stride, bytes, lengthOf(rows));
      }
    }
  }

  function transformRound(transform: PlacedTransform, round: number): void {
    const tasks = tasksOf(ranks.rank, round);
    const mine = partOf(tasks, team.thread, team.size);
    for (let task = mine.from; task < mine.to; task++) {
      const { from, to } = columnsOf(task % perSheet);
      const panel = buffers.panelsOf(ranks.rank) + offsetOf(task) - offsetOf(tasks.from);
      if (to > from) transform(panel, panel, pitch, (to - from) * COMPLEX_BYTES, from, sheetOf(task));
    }
  }

  /** A rank that is reached needs only a word that its turn has come. */
  function exchange(round: number, way: "there" | "back", hasValues: boolean): void {
    const bytesOf = (owner: number, holder: number): number =>
      hasValues && lengthOf(tasksOf(owner, round)) > 0 ? lengthOf(layers[holder]) * pitch : 0;
    const word = (rank: number, index: number): Span => ({
      address: buffers.outgoing + rank * mostLayers * pitch + index,
      bytes: 1,
    });
    const ofSlab = (rank: number): Span =>
      buffers.reaches(rank) ? word(rank, 0) : { address: placeFor(rank), bytes: bytesOf(rank, ranks.rank) };
    const ofPanels = (rank: number): Span =>
      buffers.reaches(rank)
        ? word(rank, 1)
        : { address: buffers.panelsOf(ranks.rank) + layers[rank].from * pitch, bytes: bytesOf(ranks.rank, rank) };
    team.barrier(() => (way === "there" ? ranks.exchange(ofSlab, ofPanels) : ranks.exchange(ofPanels, ofSlab)));
  }

  return (transform, target, source) => {
    for (let round = 0; round * perRound < mostPanels; round++) {
      move(source, round, false);
      exchange(round, "there", true);
      transformRound(transform, round);
      exchange(round, "back", target !== undefined);
      if (target) move(target, round, true);
    }
    team.barrier();
  };
}
