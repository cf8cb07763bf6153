import { inputError } from "../errors.js";
import { defineScheme } from "./scheme.js";

export const crankNicolson = defineScheme({
  name: "crank-nicolson",
  summary: "not available yet",
  dimensions: [],
  features: [],
  options: {},
  variants: [],
  plan() {
    throw inputError("method.scheme", "crank-nicolson is not available yet.");
  },
});
