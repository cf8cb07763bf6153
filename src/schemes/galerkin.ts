import { inputError } from "../errors.js";
import { defineScheme } from "./scheme.js";

export const galerkin = defineScheme({
  name: "galerkin",
  summary: "not available yet",
  dimensions: [],
  features: [],
  options: {},
  variants: [],
  plan() {
    throw inputError("method.scheme", "galerkin is not available yet.");
  },
});
