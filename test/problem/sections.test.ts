import { expect, test } from "vitest";
import { problemWith, refusal } from "./problems.js";

test.each([
  ["equation.mass", /enters through equation.kinetic/],
  ["equation.m", /enters through equation.kinetic/],
  ["mass", /enters through equation.kinetic/],
  ["grid.end", /two ends/],
  ["grid.steps", /grid.intervals/],
  ["time.intervals", /time.steps/],
  ["ground_state.dt", /no steps in time/],
  ["output.dt", /output.every/],
  ["grid.kinetic", /belongs under \[equation\]/],
  ["time.mass", /belongs under \[ground_state\]/],
])("%s is told the key that it stands for", async (key, advice) => {
  expect(await refusal(problemWith({ [key]: 1 }))).toMatch(advice);
});
