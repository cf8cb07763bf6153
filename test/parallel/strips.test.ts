import fc from "fast-check";
import { expect, test } from "vitest";
import { forEachSegment, SEGMENT_POINTS, segmentCount } from "../../src/fields/mesh.js";
import { stripOf } from "../../src/parallel/strips.js";

const between = (min, max) => fc.integer({ min, max });

test("strips cover every item once, in order, on granule boundaries and evenly", () => {
  const property = fc.property(between(0, 5000), between(1, 70), between(1, 40), (count, size, granule) => {
    const strips = Array.from({ length: size }, (_, thread) => stripOf(count, thread, size, granule));
    expect(strips.map((strip) => strip.from)).toEqual([0, ...strips.slice(0, -1).map((strip) => strip.to)]);
    expect(strips.at(-1).to).toBe(count);
    expect(strips.every(({ from, to }) => from <= to && (from % granule === 0 || from === count))).toBe(true);
    const groups = strips.map(({ from, to }) => Math.ceil((to - from) / granule));
    expect(Math.max(...groups) - Math.min(...groups)).toBeLessThanOrEqual(1);
  });
  fc.assert(property, { seed: 2014, numRuns: 500 });
});

test("segments tile the mesh, and are the same on any team", () => {
  function segmentsOn(size, shape) {
    const seen = [];
    for (let thread = 0; thread < size; thread++) {
      const team = { strip: (count, granule) => stripOf(count, thread, size, granule) };
      forEachSegment(team, shape, (segment, index) => seen.push({ ...segment, index }));
    }
    return seen;
  }
  const property = fc.property(between(1, 200_000), between(1, 6), between(2, 12), (width, rows, size) => {
    const segments = segmentsOn(size, { width, rows });
    expect(segments).toEqual(segmentsOn(1, { width, rows }));
    expect(segments).toHaveLength(segmentCount({ width, rows }));
    const firsts = segments.map(({ row, start }) => row * width + start);
    const ends = segments.map(({ count }, index) => firsts[index] + count);
    expect([...firsts, rows * width]).toEqual([0, ...ends]);
    expect(segments.every(({ count }) => count > 0 && count <= SEGMENT_POINTS)).toBe(true);
  });
  fc.assert(property, { seed: 2014, numRuns: 100 });
});
