import { inputError } from "../errors.js";
import { defineScheme } from "./scheme.js";

export const ablowitzLadik = defineScheme({
  name: "ablowitz-ladik",
  summary: "not available yet",
  dimensions: [],
  features: [],
  options: {},
  variants: [],
  plan() {
    throw inputError("method.scheme", "ablowitz-ladik is not available yet.");
  },
});
