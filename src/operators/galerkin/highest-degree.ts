import { type Field, pointAddress } from "../../fields/field.js";
import { createSums } from "../../parallel/sums.js";
import type { Elements } from "./elements.js";

/** A factory. Gives a collective for the share of the mass of u that is in the highest degree, along x and along y. */
export function createHighestDegree({ team, cells }: Elements, u: Field): () => number[] {
  const { dot } = team.kernels("vector");
  const { degree, size, across, bands, width } = cells;
  const sums = createSums(team, bands, 3);
  const squares = (row: number, column: number, count: number): number =>
    dot(pointAddress(u, row, column), pointAddress(u, row, column), 2 * count);

  function addBand(band: number): void {
    let [all, alongX, alongY] = [0, 0, 0];
    for (let row = band * size; row < (band + 1) * size; row++) {
      // The band's last row is the one that stays.
      alongY = squares(row, 0, width);
      all += alongY;
      alongX += squares(row, degree * across, across);
    }
    for (const [term, value] of [all, alongX, alongY].entries()) sums.set(band, term, value);
  }

  return () => {
    cells.forEachBand(addBand);
    const [all, ...highest] = sums.total();
    return highest.map((part) => (all > 0 ? part / all : 0));
  };
}
