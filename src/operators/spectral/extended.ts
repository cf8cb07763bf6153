import { type Address, CACHE_LINE } from "../../backend/memory.js";
import { COMPLEX_BYTES } from "../../fields/field.js";
import { positionsOf } from "../../fields/tables.js";
import { createFft } from "./choose-fft.js";
import {
  type PanelTransform,
  type PanelTransforms,
  signed,
  takesPanels,
  type WallFilter,
  type WallTransform,
} from "./fft.js";
import { createGather, type Gather, mirrorSign } from "./gather.js";
import type { LineGroup } from "./line-group.js";

/** A panel is extended this many bytes of its rows at a time. */
const PANEL_WIDTH = 32 * COMPLEX_BYTES;
const PANEL_STRIDE = PANEL_WIDTH + CACHE_LINE;
/** The extension of a longer panel would not stay in cache. */
const LONGEST_PANEL = 512;

/** The sine (`odd`) or cosine transform on n intervals, as the plain DFT of the extension written out. */
export function createExtended(group: LineGroup, n: number, odd: boolean): WallTransform {
  const fft = createFft(group, 2 * n);
  const hasPanels = !group.together && n <= LONGEST_PANEL;
  const work = group.buffer(2 * n * (hasPanels ? PANEL_STRIDE : COMPLEX_BYTES));

  const extender = (isOdd: boolean, pointAt: (position: number) => number): Gather =>
    createGather(
      group,
      2 * n,
      (position) => Math.abs(signed(pointAt(position), 2 * n)),
      (position) => mirrorSign(pointAt(position), n, isOdd),
    );
  const restricter = (isOdd: boolean, positionOf: (point: number) => number): Gather =>
    createGather(group, n + 1, positionOf, (point) => mirrorSign(point, n, isOdd));
  const inOrder = (index: number): number => index;

  // The pairs are indexed by whether the line is odd.
  const extendValues = extender(odd, inOrder);
  const extendModes = [false, true].map((isOdd) => extender(isOdd, fft.frequency));
  const keepValues = [false, true].map((isOdd) => restricter(isOdd, inOrder));
  const keepModes = restricter(odd, positionsOf(group.team, 2 * n, fft.frequency));

  const throughWork =
    (extend: Gather, transform: PanelTransform, keep: () => Gather): PanelTransform =>
    (target, source, stride, width) => {
      for (let at = 0; at < width; at += PANEL_WIDTH) {
        const bytes = Math.min(PANEL_WIDTH, width - at);
        extend.panel(work, PANEL_STRIDE, source + at, stride, bytes);
        transform(work, work, PANEL_STRIDE, bytes);
        keep().panel(target + at, stride, work, PANEL_STRIDE, bytes);
      }
    };

  function onPanels({ forwardPanel, inversePanel }: PanelTransforms): PanelTransforms {
    const inverse = throughWork(
      extendModes[Number(odd)],
      (panel, _, stride, width) => inversePanel(panel, stride, width),
      () => keepValues[Number(odd)],
    );
    return {
      forwardPanel: throughWork(extendValues, forwardPanel, () => keepModes),
      inversePanel: (panel, stride, width) => inverse(panel, panel, stride, width),
    };
  }

  function createFilter(table: Address): WallFilter {
    const extendedTable = group.team.allocate(2 * n * COMPLEX_BYTES);
    const { prepare, apply, applyToPanel } = fft.createFilter(extendedTable);
    let keep = keepValues[0];
    return {
      prepare(oddTable) {
        keep = keepValues[Number(odd !== oddTable)];
        group.once(() => extendModes[Number(oddTable)].line(extendedTable, table));
        prepare();
      },
      apply(target, source) {
        extendValues.line(work, source);
        apply(work, work);
        keep.line(target, work);
      },
      applyToPanel: hasPanels && applyToPanel ? throughWork(extendValues, applyToPanel, () => keep) : undefined,
    };
  }

  return {
    ...(hasPanels && takesPanels(fft) && onPanels(fft)),
    mode: inOrder,
    forward(target, source) {
      extendValues.line(work, source);
      fft.forward(work, work);
      keepModes.line(target, work);
    },
    inverse(target, source) {
      extendModes[Number(odd)].line(work, source);
      fft.inverse(work, work);
      keepValues[Number(odd)].line(target, work);
    },
    createFilter,
  };
}
