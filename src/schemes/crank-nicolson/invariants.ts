import { createDifferenceInvariants } from "../../numerics/difference-invariants.js";
import type { Field } from "../../numerics/field.js";
import { createLocalEnergy } from "../../numerics/terms/local-energy.js";
import type { Context } from "../scheme.js";

/** Gives a collective for the momenta and the energy, as far as it comes from a, V and g. */
export function createInvariants(
  { team, mesh, problem }: Context,
  space: "central" | "compact",
): (components: readonly Field[], t: number) => Record<string, number> {
  const { axes, equation } = problem;
  const differences = createDifferenceInvariants(team, axes, space);
  const localEnergy = createLocalEnergy(team, mesh, equation);
  return (components, t) => {
    const { gradient, momentum } = differences(components);
    return {
      energy: equation.kinetic * gradient + localEnergy(components, t),
      ...Object.fromEntries(axes.map(({ name }, axis) => [`momentum_${name}`, momentum[axis]])),
    };
  };
}
