export interface Eigenpair {
  value: number;
  vector: Float64Array;
}

/** Equal poles are parted and zero weights lifted by amounts below rounding, so that every gap holds one root. */
const LEAST_GAP = 4 * Number.EPSILON;
const LEAST_WEIGHT = 1e-30;
const LEAST_OFFSET = 1e-120;

/**
 * The eigenpairs of diag(diagonal) + strength v v^T, each in O(n), from the secular equation (Golub 1973):
 * 1 + strength * sum of v_j^2/(d_j - value) = 0, with the eigenvector v_j/(d_j - value).
 */
export function rankOneEigenpairs(
  diagonal: readonly number[],
  v: readonly number[],
  strength: number,
): (index: number) => Eigenpair {
  // Negating the matrix if need be puts each root above its pole.
  const sign = Math.sign(strength);
  const order = diagonal.map((_, j) => j).sort((a, b) => sign * (diagonal[a] - diagonal[b]));
  const poles = Float64Array.from(order, (j) => sign * diagonal[j]);
  for (let j = 1; j < poles.length; j++)
    poles[j] = Math.max(poles[j], poles[j - 1] + LEAST_GAP * Math.abs(poles[j - 1]));
  const entries = Float64Array.from(order, (j) => (Math.abs(v[j]) < LEAST_WEIGHT ? LEAST_WEIGHT : v[j]));
  const weights = entries.map((entry) => Math.abs(strength) * entry ** 2);
  const lastGap = 2 * weights.reduce((sum, weight) => sum + weight, 0);

  /** A root is kept as its offset from the nearer pole, since the eigenvector needs that difference to full accuracy. */
  function secular(origin: number, offset: number): number {
    let sum = 1;
    for (let j = 0; j < poles.length; j++) sum += weights[j] / (poles[j] - origin - offset);
    return sum;
  }

  function findOffset(origin: number, direction: number, reach: number): number {
    let near = LEAST_OFFSET * reach;
    let far = reach;
    for (;;) {
      const middle = far > 2 * near ? Math.sqrt(near) * Math.sqrt(far) : (near + far) / 2;
      if (!(middle > near && middle < far)) return direction * far;
      if (direction * secular(origin, direction * middle) < 0) near = middle;
      else far = middle;
    }
  }

  return (index) => {
    const isLast = index === poles.length - 1;
    const reach = isLast ? lastGap : (poles[index + 1] - poles[index]) / 2;
    const isNearerBelow = isLast || secular(poles[index], reach) > 0;
    const origin = poles[isNearerBelow ? index : index + 1];
    const offset = findOffset(origin, isNearerBelow ? 1 : -1, reach);
    const vector = new Float64Array(poles.length);
    let squares = 0;
    for (let j = 0; j < poles.length; j++) {
      const entry = entries[j] * (offset / (poles[j] - origin - offset));
      vector[order[j]] = entry;
      squares += entry ** 2;
    }
    return { value: sign * (origin + offset), vector: vector.map((entry) => entry / Math.sqrt(squares)) };
  };
}
