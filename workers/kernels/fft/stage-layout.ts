// The plan of a mixed-radix transform is a list of stages, with these words. Each cuts a block into RADIX parts of SPAN
// points, so the last has a span of one.
export const RADIX = 0;
export const SPAN = 8;
export const TWIDDLES = 16;
export const STAGE = 24;
