/** A factor that varies from line to line is tabulated for every RUN-th line, and for the offsets within such a run. */
export const RUN = 16;
