import { inputError } from "../errors.js";
import { defineScheme } from "./scheme.js";

export const leapfrog = defineScheme({
  name: "leapfrog",
  summary: "not available yet",
  dimensions: [],
  features: [],
  options: {},
  variants: [],
  plan() {
    throw inputError("method.scheme", "leapfrog is not available yet.");
  },
});
