// The words of a smoother's job.
export const STENCILS = 0;
/** The columns of the unknowns. They start at 0 only in a periodic row. */
export const FIRST = 8;
export const END = 16;
/** Bytes from Re W to Im W. */
export const IMAGINARY = 24;
export const PEAKS = 32;
/** Bytes from a row of v or b, and from one of W, to the row that is fetched meanwhile. */
export const AHEAD = 40;
export const W_AHEAD = 48;
export const JOB = 56;

// A record for each row of a pass follows the job. Its words are addresses.
export const V = 0;
export const RIGHT_SIDE = 8;
export const W = 16;
export const RESIDUALS = 24;
export const RECORD = 32;

// Which later rows a sweep fetches: one of these, or both.
export const FETCHES_V = 1;
export const FETCHES_B = 2;
