// Terms and kinds of step that are each in order, but that no scheme can take together.
import { inputError } from "../errors.js";
import { formulasOf } from "./components.js";
import { isAffineIn } from "./formula/linearity.js";
import type { Equation, Time } from "./problem.js";
import { directionOf } from "./time.js";

function refuseNonlinearNoise(equation: Equation): void {
  const noises = (equation.noises ?? []).map(({ name }) => name);
  for (const { key, tree, variables } of formulasOf(equation)) {
    if (isAffineIn(tree, noises)) continue;
    const used = variables.filter((name) => noises.includes(name));
    throw inputError(
      key,
      `white noise has no square or function, so ${used.join(" and ")} must enter linearly, as in 0.1*${used[0]} or x*${used[0]}. For noise of a finite size, filter it through a field with a rate, as in n = { rate = "-n + real(${used[0]})" }, and use that.`,
    );
  }
}

function refuseInImaginaryTime({ byComponent, damping, noises, rates, longWave }: Equation, time: Time): void {
  const obstacle = [
    byComponent.some(({ source }) => source) && "equation.source",
    damping && "equation.damping",
    noises && `noise.${noises[0].name}`,
    rates && `fields.${rates[0].name}.rate`,
    longWave && "equation.long_wave",
    directionOf(time) < 0 && "a time.end before time.start",
  ].find(Boolean);
  if (obstacle)
    throw inputError("time.imaginary", `hbar du/dt = -H has no meaning with ${obstacle}. Remove one of the two.`);
}

export function refuseMismatches(equation: Equation, time: Time): void {
  refuseNonlinearNoise(equation);
  if (time.kind === "ground-state") return;
  if (time.imaginary) refuseInImaginaryTime(equation, time);
  if (equation.noises && time.kind === "adaptive")
    throw inputError(
      "time.tolerance",
      "noise needs fixed steps, since it is drawn for each. Give time.steps or time.dt.",
    );
}
