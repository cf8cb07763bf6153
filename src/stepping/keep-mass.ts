// `time.keep_mass`: after each step the mass is scaled back to its start, in total or component by component.
import type { Context } from "../equation/context.js";
import { numericalError } from "../errors.js";
import { density, times } from "../fields/algebra.js";
import type { Level } from "../fields/field.js";
import { assign, compilePass, integrate } from "../fields/pass.js";

/** Its methods are collective. */
export interface MassKeeper {
  /** Takes note of the initial data's mass. */
  start(): void;
  restore(): void;
}

/** A factory, which gives nothing if no mass is kept. It adds the masses to `numbers`, which must be the stepper's state. */
export function createMassKeeper(context: Context, u: Level, numbers: Record<string, number>): MassKeeper | undefined {
  const { time, equation } = context.problem;
  if (time.kind === "ground-state" || !time.keepMass) return undefined;
  const groups =
    time.keepMass === "total"
      ? [{ name: "mass", fields: u }]
      : equation.components.map((name, m) => ({ name: `mass_${name}`, fields: [u[m]] }));
  for (const { name } of groups) numbers[name] = 0;
  // The change of the mass's logarithm in a step, as a mean over the last few.
  numbers.scaling = 0;
  const weigh = compilePass(context, () => groups.map(({ fields }) => integrate(density(fields))));
  const scale = groups.map(({ fields }) => compilePass(context, (factor) => assign(fields, times(factor, fields))));

  return {
    start() {
      for (const [index, mass] of weigh().entries()) numbers[groups[index].name] = mass;
    },
    restore() {
      let change = 0;
      for (const [index, mass] of weigh().entries()) {
        const wanted = numbers[groups[index].name];
        if (wanted > 0 && (mass === 0 || mass === Number.POSITIVE_INFINITY))
          throw numericalError(
            "the mass left the range of numbers in one step, before time.keep_mass could scale it back. Take shorter steps.",
          );
        scale[index](wanted === 0 ? 0 : Math.sqrt(wanted / mass));
        change = Math.max(change, (wanted > 0 && Math.abs(Math.log(mass) - Math.log(wanted))) || 0);
      }
      numbers.scaling += (change - numbers.scaling) / 4;
    },
  };
}
