import { interleaved, type Values } from "./algebra.js";
import { COMPLEX_BYTES, type Level, segmentAddress } from "./field.js";
import type { Effect } from "./formulas/statement.js";

/** `assign`, but all values are worked out before any field changes. None may be one of the other fields, as it stands. */
export function assignTogether(fields: Level, values: Values): Effect {
  return {
    kind: "effect",
    rows: values.map(interleaved),
    writes: fields,
    create(team) {
      const { copy } = team.kernels("vector");
      return (segment, rows) => {
        for (let m = 0; m < fields.length; m++)
          copy(segmentAddress(fields[m], segment), rows[m], segment.count * COMPLEX_BYTES);
      };
    },
  };
}
