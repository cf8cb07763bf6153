import { inputError } from "../errors.js";
import { defineScheme } from "./scheme.js";

export const hopscotch = defineScheme({
  name: "hopscotch",
  summary: "not available yet",
  dimensions: [],
  features: [],
  options: {},
  variants: [],
  plan() {
    throw inputError("method.scheme", "hopscotch is not available yet.");
  },
});
