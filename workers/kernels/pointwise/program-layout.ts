// The words of a compiled formula.

// A place has the value for the point (row, column) at BASE + row STRIDE + column STEP.
export const BASE = 0;
export const STRIDE = 8;
export const STEP = 16;
/** -1, or 0 if one vector serves the whole row. */
export const MASK = 24;
export const PLACE = 32;

// An instruction has a code, and the addresses of four places.
export const CODE = 0;
export const TARGET = 8;
export const FIRST = 16;
export const SECOND = 24;
export const THIRD = 32;
export const INSTRUCTION = 40;

/** The code that looks up a row's coordinate: in the table at FIRST, at the index (row / SECOND) modulo THIRD. */
export const COORDINATE = -1;

// The codes of the operations.
export const COPY = 0;
export const NEGATE = 1;
export const MAGNITUDE = 2;
export const ROUND_DOWN = 3;
export const ROOT = 4;
export const ADDITION = 5;
export const DIFFERENCE = 6;
export const PRODUCT = 7;
export const QUOTIENT = 8;
export const MINIMUM = 9;
export const MAXIMUM = 10;
export const LESS = 11;
export const LESS_OR_EQUAL = 12;
export const EQUAL = 13;
export const TIMES_SIGN = 14;
export const EXP = 15;
export const EXPM1 = 16;
export const LOG = 17;
export const HYPOT = 18;
export const ATAN2 = 19;
export const SIN = 20;
export const COS = 21;
export const BRANCH = 22;
