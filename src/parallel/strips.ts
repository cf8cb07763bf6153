/** The indices from `from` up to, but without, `to`. */
export interface Strip {
  from: number;
  to: number;
}

/**
 * Thread `rank`'s share of `count` items, perhaps empty. Strips start at multiples of `granule`, so a kernel that
 * takes items in groups meets the same groups on any number of threads.
 */
export function stripOf(count: number, rank: number, size: number, granule = 1): Strip {
  const groups = Math.ceil(count / granule);
  return {
    from: Math.min(count, Math.floor((groups * rank) / size) * granule),
    to: Math.min(count, Math.floor((groups * (rank + 1)) / size) * granule),
  };
}
