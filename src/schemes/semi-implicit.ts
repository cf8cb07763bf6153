import { inputError } from "../errors.js";
import { defineScheme } from "./scheme.js";

export const semiImplicit = defineScheme({
  name: "semi-implicit",
  summary: "not available yet",
  dimensions: [],
  features: [],
  options: {},
  variants: [],
  plan() {
    throw inputError("method.scheme", "semi-implicit is not available yet.");
  },
});
