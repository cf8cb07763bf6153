import { resultOf } from "./results.js";

/** A flat density that grows from 1 through 2 to 4, and the options that show it in greys. */
export const growing = () =>
  resultOf({ x: [0, 1], y: [0, 1], intervals: 4 }, 1, { equation: { kinetic: 1e-12, potential: "i*log(2)" } });

export const IN_GREYS = { size: [240, 200], colormap: "gray" };
