// A table of the basis has a line of DEGREES factors for each of these Gauss points. The others are their mirror images.
export const OUTER = 0;
export const INNER = 1;
export const CENTRE = 2;
export const TABLE_POINTS = 3;
export const DEGREES = 4;
