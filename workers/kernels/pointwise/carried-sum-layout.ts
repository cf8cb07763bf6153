// The words of a link in a carried sum of n components: a weight, n terms, and n^2 entries of a matrix, row by row.
// An absent term or matrix has 0 for its first address.
export const WEIGHT = 0;
export const TERMS = 8;
export const WORD = 8;
