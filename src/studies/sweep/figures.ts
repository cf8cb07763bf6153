import type { Summary } from "../../run/types.js";

/** The few numbers of a run that the table shows, by their labels. The index has all. */
export function figuresOf({
  observables,
  error = {},
  max_abs,
  invariants,
  chemical_potential,
}: Summary): Record<string, number> {
  const usual = {
    ...Object.fromEntries(Object.entries(max_abs).map(([field, value]) => [`max |${field}|`, value])),
    mass: invariants.mass?.final,
    energy: invariants.energy?.final,
  };
  const figures = {
    ...Object.fromEntries(Object.entries(error).map(([field, { max }]) => [`error of ${field}`, max])),
    // A user who names observables has said what matters.
    ...(observables
      ? Object.fromEntries(Object.entries(observables).map(([name, { final }]) => [name, final]))
      : usual),
    "chemical potential": chemical_potential,
  };
  return Object.fromEntries(
    Object.entries(figures).filter((entry): entry is [string, number] => Number.isFinite(entry[1])),
  );
}
