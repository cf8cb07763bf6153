import { inputError } from "../errors.js";
import { defineScheme } from "./scheme.js";

export const groundState = defineScheme({
  name: "ground-state",
  summary: "not available yet",
  dimensions: [],
  features: [],
  options: {},
  variants: [],
  plan() {
    throw inputError("method.scheme", "ground-state is not available yet.");
  },
});
