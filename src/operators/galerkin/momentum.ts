import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES, type Field, pointAddress } from "../../fields/field.js";
import { createSums } from "../../parallel/sums.js";
import type { Elements } from "./elements.js";

/** The sum of Im(conj(a) b) over a band's cells, between degree m of each and degree n of itself or of the next cell. */
type Cross = (m: number, n: number, next: boolean) => number;

/** Im(conj(u) u') within the cells, plus Im(conj({u}) [u]) on the faces, times the spacing. */
function flux(size: number, cross: Cross): number {
  let sum = 0;
  for (let m = 0; m < size; m++) {
    for (let n = 0; n < size; n++) {
      const scale = Math.sqrt((2 * m + 1) * (2 * n + 1));
      if (n > m && (n - m) % 2 === 1) sum += 2 * scale * cross(m, n, false);
      sum += (-1) ** n * scale * cross(m, n, true);
    }
  }
  return sum;
}

/** A factory. Gives a collective for the momentum of u along x and along y. */
export function createMomentum({ team, cells }: Elements, u: Field): () => number[] {
  const { innerProduct } = team.kernels("norms");
  const { axes, size, across, bands, width, area } = cells;
  const [x, y] = axes;
  const sums = createSums(team, bands, 2);
  const product = team.scratch(COMPLEX_BYTES);
  let parts: Float64Array;
  team.setUpAlone(() => {
    parts = team.doubles(product, 2);
  });

  function cross(a: Address, b: Address, count: number): number {
    innerProduct(product, a, b, count);
    return parts[1];
  }

  function addBand(band: number): void {
    const alongX: Cross = (m, n, next) => {
      let sum = 0;
      for (let row = band * size; row < (band + 1) * size; row++) {
        const [a, b] = [pointAddress(u, row, m * across), pointAddress(u, row, n * across)];
        sum += next ? cross(a, b + COMPLEX_BYTES, across - 1) : cross(a, b, across);
        if (next && x.boundary === "periodic") sum += cross(a + (across - 1) * COMPLEX_BYTES, b, 1);
      }
      return sum;
    };
    const alongY: Cross = (m, n, next) => {
      if (next && band === bands - 1 && y.boundary !== "periodic") return 0;
      return cross(
        pointAddress(u, band * size + m),
        pointAddress(u, ((band + Number(next)) % bands) * size + n),
        width,
      );
    };
    sums.set(band, 0, (area / x.spacing) * flux(size, alongX));
    sums.set(band, 1, (area / y.spacing) * flux(size, alongY));
  }

  return () => {
    cells.forEachBand(addBand);
    return sums.total();
  };
}
