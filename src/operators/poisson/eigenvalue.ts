import type { Axis } from "../../problem/problem.js";

export type Space = "spectral" | "compact" | "central";

/** Of minus the second derivative along an axis, for the wavenumber k. */
export function eigenvalue(space: Space, { spacing }: Axis, k: number): number {
  if (space === "spectral") return k * k;
  const squaredSine = Math.sin((k * spacing) / 2) ** 2;
  return (4 * squaredSine) / spacing ** 2 / (space === "compact" ? 1 - squaredSine / 3 : 1);
}
