import { inputError } from "../errors.js";
import { defineScheme } from "./scheme.js";

export const adi = defineScheme({
  name: "adi",
  summary: "not available yet",
  dimensions: [],
  features: [],
  options: {},
  variants: [],
  plan() {
    throw inputError("method.scheme", "adi is not available yet.");
  },
});
