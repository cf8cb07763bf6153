import { inputError } from "../errors.js";
import { defineScheme } from "./scheme.js";

export const splitStep = defineScheme({
  name: "split-step",
  summary: "not available yet",
  dimensions: [],
  features: [],
  options: {},
  variants: [],
  plan() {
    throw inputError("method.scheme", "split-step is not available yet.");
  },
});
