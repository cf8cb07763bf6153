// The fields of an entry in the table of bin pairs, by number. An entry covers as many pairs as a vector has lanes, and
// each field has 8 bytes for each of them. The first four are words: the bytes from the start of a run to a point.
export const FIRST_BIN = 0;
export const SECOND_BIN = 1;
export const FIRST_MODE = 2;
export const SECOND_MODE = 3;
/** The rotation. */
export const COSINE = 4;
export const SINE = 5;
/** Two square matrices, row by row. */
export const MATRICES = 6;
