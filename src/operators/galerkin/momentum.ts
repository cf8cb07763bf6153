import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES, type Field, pointAddress } from "../../fields/field.js";
import { realTable } from "../../fields/tables.js";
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

/** The mean over a cell of its coordinate from the centre, in spacings, times the polynomials of this degree and the next. */
const armOf = (degree: number): number => (degree + 1) / (2 * Math.sqrt((2 * degree + 1) * (2 * degree + 3)));

/** A factory. Gives a collective for the momentum of u along x and along y, and its angular momentum. */
export function createMomentum({ team, cells }: Elements, u: Field): () => number[] {
  const { innerProduct } = team.kernels("norms");
  const { axes, size, across, bands, width, area } = cells;
  const [x, y] = axes;
  const { addPanelCurrent } = team.kernels("moments");
  const centres = realTable(team, width, (column) => x.from + ((column % across) + 1 / 2) * x.spacing);
  const sums = createSums(team, bands, 3);
  const product = team.scratch(COMPLEX_BYTES);
  let parts: Float64Array;
  team.setUpAlone(() => {
    parts = team.doubles(product, 2);
  });

  function cross(a: Address, b: Address, count: number): number {
    innerProduct(product, a, b, count);
    return parts[1];
  }

  /** The same for two rows, with the factor x. */
  function leveredCross(a: Address, b: Address): number {
    parts[0] = 0;
    addPanelCurrent(product, 1, a, b, width * COMPLEX_BYTES, width * COMPLEX_BYTES, 1, centres);
    let sum = parts[0];
    for (let degree = 0; degree + 1 < size; degree++) {
      const [low, high] = [degree * across * COMPLEX_BYTES, (degree + 1) * across * COMPLEX_BYTES];
      sum += x.spacing * armOf(degree) * (cross(a + low, b + high, across) + cross(a + high, b + low, across));
    }
    return sum;
  }

  function addBand(band: number): void {
    const first = band * size;
    /** Between two degrees in y. */
    const alongX = (one: number, other: number): number =>
      flux(size, (m, n, next) => {
        const [a, b] = [pointAddress(u, first + one, m * across), pointAddress(u, first + other, n * across)];
        if (!next) return cross(a, b, across);
        const wrapped = x.boundary === "periodic" ? cross(a + (across - 1) * COMPLEX_BYTES, b, 1) : 0;
        return cross(a, b + COMPLEX_BYTES, across - 1) + wrapped;
      });
    const alongY = (ofRows: (a: Address, b: Address) => number): number =>
      flux(size, (m, n, next) => {
        if (next && band === bands - 1 && y.boundary !== "periodic") return 0;
        return ofRows(pointAddress(u, first + m), pointAddress(u, ((band + Number(next)) % bands) * size + n));
      });
    let [inX, offCentre] = [0, 0];
    for (let degree = 0; degree < size; degree++) {
      inX += alongX(degree, degree);
      if (degree > 0) offCentre += armOf(degree - 1) * (alongX(degree - 1, degree) + alongX(degree, degree - 1));
    }
    const leveredInX = (y.from + (band + 1 / 2) * y.spacing) * inX + y.spacing * offCentre;
    sums.set(band, 0, (area / x.spacing) * inX);
    sums.set(band, 1, (area / y.spacing) * alongY((a, b) => cross(a, b, width)));
    sums.set(band, 2, (area / y.spacing) * alongY(leveredCross) - (area / x.spacing) * leveredInX);
  }

  return () => {
    cells.forEachBand(addBand);
    return sums.total();
  };
}
