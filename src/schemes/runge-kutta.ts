import { inputError } from "../errors.js";
import { defineScheme } from "./scheme.js";

export const rungeKutta = defineScheme({
  name: "runge-kutta",
  summary: "not available yet",
  dimensions: [],
  features: [],
  options: {},
  variants: [],
  plan() {
    throw inputError("method.scheme", "runge-kutta is not available yet.");
  },
});
