// The plan of a mixed-radix transform is a list of stages, with these words. Each cuts a block into RADIX parts of SPAN
// points, so the last has a span of one.
export const RADIX = 0;
export const SPAN = 8;
export const TWIDDLES = 16;
/** The bytes from a line to about where the next one lies. */
export const AHEAD = 24;
export const STAGE = 32;

/** The scratch that a transform needs: the values and two sets of factors of the largest butterfly, in the widest vectors. */
export const WORK = 3 * 16 * 64;
