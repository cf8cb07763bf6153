// What a cell of a partitioned line hands to the system of the joints. src/numerics/lines/joints.ts has the sizes too.

/** The symmetric 2x2 matrix that remains between a cell's two joints once its inner points are eliminated. */
export const ELEMENT: usize = 48;
export const OPENING: usize = 0;
export const CLOSING: usize = 16;
export const COUPLING: usize = 32;

/** The right sides that remain at those joints, at OPENING and CLOSING. */
export const LOAD: usize = 32;
