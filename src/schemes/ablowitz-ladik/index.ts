import { planLongWave, STAGGERED_OPTION } from "../../stepping/long-wave.js";
import { ONE_DIMENSIONAL_FEATURES } from "../../stepping/unknowns.js";
import { defineScheme } from "../scheme.js";
import { cubicOf } from "./cubic.js";
import { createAblowitzLadik } from "./step.js";

export const ablowitzLadik = defineScheme({
  name: "ablowitz-ladik",
  summary: "the integrable implicit scheme for the cubic equation, which carries solitons well on long steps",
  dimensions: [1],
  features: ONE_DIMENSIONAL_FEATURES.filter((feature) => feature !== "several components"),
  options: {
    variant: {
      description: "with the sums along the line that make it integrable, or without",
      choices: ["global", "local"],
    },
    long_wave: STAGGERED_OPTION,
  },
  variants: [{ variant: "global" }, { variant: "local" }],
  plan(problem, { variant = "global", long_wave }) {
    const cubic = cubicOf(problem);
    return {
      options: { variant, ...planLongWave(problem, long_wave, "staggered") },
      order: { time: 2, space: 2, dtPerSpacing: 1 },
      create: (context) => createAblowitzLadik(context, cubic, variant === "global"),
    };
  },
});
