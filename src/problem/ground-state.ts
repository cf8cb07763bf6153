import type { Scope } from "./formula/scope.js";
import type { GroundState } from "./problem.js";
import { type Entry, isTable, type Table, withoutAbsent } from "./table.js";
import { readTolerance } from "./time.js";

/** The dense part of the block method grows as the cube of this. */
const MOST_STATES = 1000;

function readMasses(entry: Entry, components: readonly string[], scope: Scope): number[] {
  const table = entry.table(components, () => `The components are: ${components.join(", ")}.`);
  return components.map((name) => {
    const own = table.at(name);
    if (own.value === undefined) own.expected("a mass above 0 for every component, or one number for their total");
    return own.positive(scope);
  });
}

/** `hasInitial` tells whether the run file gives a component a field to start from. */
export function readGroundState(
  table: Table,
  scope: Scope,
  components: readonly string[],
  hasInitial: (component: string) => boolean,
): GroundState {
  const masses = isTable(table.at("mass").value) ? readMasses(table.at("mass"), components, scope) : undefined;
  const mass = masses?.reduce((sum, each) => sum + each) ?? table.optional("mass")?.positive(scope) ?? 1;
  const states = table.optional("states")?.whole(scope, 1, MOST_STATES);
  const isAsGiven = table.optional("guess")?.choice(["auto", "as-given"]) === "as-given";
  const missing = components.find((name) => !hasInitial(name));
  if (isAsGiven && missing !== undefined)
    table.at("guess").fail(`"as-given" starts from [initial] alone, but initial.${missing} is missing. Give it.`);
  if (isAsGiven && states !== undefined)
    table.at("guess").fail("ground_state.states finds the lowest states from no guess. Remove one of the two.");
  if (masses && masses.length > 1 && states !== undefined && states > 1)
    table
      .at("mass")
      .fail("each of several states shares its mass among the components in its own way. Give one number.");
  return withoutAbsent({
    kind: "ground-state",
    start: 0,
    mass,
    masses,
    tolerance: readTolerance(table.optional("tolerance"), scope),
    states,
    initial: isAsGiven ? "alone" : components.some(hasInitial) ? "first" : undefined,
  });
}
