// The words of a compiled formula.

// A place has the value for the point (row, column) at BASE + row STRIDE + column STEP.
export const BASE = 0;
export const STRIDE = 8;
export const STEP = 16;
/** 0 if one vector serves the whole row. */
export const POINT_BYTES = 24;
export const PLACE = 32;

// An instruction has a code, and the addresses of the places of its target and of up to five operands.
export const CODE = 0;
export const TARGET = 8;
export const OPERANDS = 16;
// Meanwhile it asks for as many bytes as it writes, from the place AHEAD, and AHEAD_BYTES per point past the segment's start.
export const AHEAD = 64;
export const AHEAD_BYTES = 72;
export const INSTRUCTION = 80;

/** The code that looks up a row's coordinate: its operands are a table, and n and m of the index (row / n) modulo m. */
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
// Those of complex-rows.ts.
export const ADD_TWO = 23;
export const ADD_WEIGHTED = 24;
export const ADD_TURNED = 25;
export const INTERLEAVE = 26;
export const REAL_PART = 27;
export const IMAGINARY_PART = 28;
export const OVERLAP = 29;
export const CROSS = 30;
