// What a chunk of a partitioned line hands to the system of the separators, and what that system keeps.

/** The symmetric 2x2 matrix that remains between a chunk's two separators once its inner points are eliminated. */
export const ELEMENT = 48;
export const OPENING = 0;
export const CLOSING = 16;
export const COUPLING = 32;

/** What eliminating a separator leaves: z = pivot load - toFirst z[first separator] - toNext z[next separator]. */
export const FACTORS = 48;
export const PIVOT = 0;
export const TO_FIRST = 16;
export const TO_NEXT = 32;

export const DIRICHLET = 0;
export const NEUMANN = 1;
export const PERIODIC = 2;

/** The lines that are factored together, which hides the latency of a division, and the bytes of work for each. */
export const FACTOR_LINES = 16;
export const FACTOR_WORK = 48;

/** What potential-sweeps.ts keeps for each column of a tile, and for each of its points. */
export const COLUMN_STATE = 80;
export const POINT_RECORD = 32;

/** The vectors of rows that a sweep advances together, which hides the latency of its recurrence. */
export const CHAINS = 4;
