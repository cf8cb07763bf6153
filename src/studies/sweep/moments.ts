/** The mean of arrays that come one at a time, and its standard error, by Welford's recurrence. */
export class Moments {
  count = 0;
  readonly mean: Float64Array;
  private readonly squares: Float64Array;

  constructor(length: number) {
    this.mean = new Float64Array(length);
    this.squares = new Float64Array(length);
  }

  add(values: ArrayLike<number>): void {
    const { mean, squares } = this;
    this.count++;
    for (let index = 0; index < mean.length; index++) {
      const deviation = values[index] - mean[index];
      mean[index] += deviation / this.count;
      squares[index] += deviation * (values[index] - mean[index]);
    }
  }

  /** NaN for a single sample. */
  get stderr(): Float64Array {
    return this.squares.map((sum) => Math.sqrt(sum / (this.count - 1) / this.count));
  }
}

export function meanAndError(values: readonly number[]): { mean: number; stderr: number } {
  if (values.length === 0) return { mean: Number.NaN, stderr: Number.NaN };
  const moments = new Moments(1);
  for (const value of values) moments.add([value]);
  return { mean: moments.mean[0], stderr: moments.stderr[0] };
}
