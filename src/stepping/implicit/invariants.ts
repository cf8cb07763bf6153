import type { Field } from "../../fields/field.js";
import { createLocalEnergy } from "../../fields/local-energy.js";
import { createDifferenceInvariants } from "../../operators/differences/invariants.js";
import type { Context } from "../../schemes/scheme.js";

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
