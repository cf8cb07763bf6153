// The words of a smoother's job.
export const ROW = 0;
export const BELOW = 8;
export const ABOVE = 16;
export const RIGHT_SIDE = 24;
export const W_ROW = 32;
export const W_BELOW = 40;
export const W_ABOVE = 48;
/** Bytes from Re W to Im W. */
export const IMAGINARY = 56;
export const STENCILS = 64;
export const END = 72;
export const PEAKS = 80;
export const JOB = 88;
