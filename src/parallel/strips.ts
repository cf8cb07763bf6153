/** The indices from `from` up to, but without, `to`. */
export interface Strip {
  from: number;
  to: number;
}

/**
 * One of so many shares of `count` items, perhaps empty. Strips start at multiples of `granule`, so a kernel that takes
 * items in groups meets the same groups on any number of threads.
 */
export function stripOf(count: number, index: number, shares: number, granule = 1): Strip {
  const groups = Math.ceil(count / granule);
  return {
    from: Math.min(count, Math.floor((groups * index) / shares) * granule),
    to: Math.min(count, Math.floor((groups * (index + 1)) / shares) * granule),
  };
}

export const lengthOf = ({ from, to }: Strip): number => to - from;

export const holds = ({ from, to }: Strip, index: number): boolean => index >= from && index < to;

/** A share of the indices in a strip. */
export function partOf(whole: Strip, index: number, shares: number, granule = 1): Strip {
  const { from, to } = stripOf(lengthOf(whole), index, shares, granule);
  return { from: whole.from + from, to: whole.from + to };
}

/** Perhaps empty. */
export function overlapOf(first: Strip, second: Strip): Strip {
  const from = Math.max(first.from, second.from);
  return { from, to: Math.max(from, Math.min(first.to, second.to)) };
}
