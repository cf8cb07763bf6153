import type { Team } from "../parallel/team.js";
import type { Equation } from "../problem/problem.js";
import { createDensity } from "./density.js";
import type { Field } from "./field.js";
import { add, multiply, rowInput } from "./formulas/graph.js";
import { lower } from "./formulas/lower.js";
import { compile } from "./formulas/program.js";
import { createIntegral } from "./integral.js";
import type { Mesh } from "./mesh.js";
import { createNonlinearity } from "./nonlinearity.js";

/** Gives a collective for the integral of Re V rho + G(rho) at time t. */
export function createLocalEnergy(
  team: Team,
  mesh: Mesh,
  { potential, nonlinearity }: Pick<Equation, "potential" | "nonlinearity">,
): (components: readonly Field[], t: number) => number {
  if (!potential && !nonlinearity) return () => 0;
  const integrate = createIntegral(team, mesh);
  const density = createDensity(team);
  const g = nonlinearity && createNonlinearity(team, mesh, nonlinearity);
  const energyDensity = add(multiply(lower(potential).re, rowInput(0)), g ? rowInput(1) : 0);
  const program = compile(team, mesh, [energyDensity], { once: true });
  return (components, t) =>
    integrate((segment) => {
      const rho = density(components, segment);
      program.rows[0] = rho;
      program.rows[1] = g?.antiderivative(segment, t, rho) ?? 0;
      return program.run(segment, t)[0];
    });
}
