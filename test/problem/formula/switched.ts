/** The same potential twice: with its edges on points and on steps, and with them safely between. */
export function switched(dimensions, [start, end], margin) {
  const names = ["x", "y", "z"].slice(0, dimensions);
  const radius = names.map((name) => `${name}^2`).join(" + ");
  const on = `(t >= 0.0003 - ${margin}*1e-6)*(t < 0.0006 - ${margin}*1e-6) + (t > ${margin}*1e-6)`;
  return {
    grid: { ...Object.fromEntries(names.map((name) => [name, [-0.7, 0.5]])), intervals: 12 },
    equation: { kinetic: 0.5, potential: `99*(${radius} <= 0.09 + ${margin}*1e-9)*(${on})`, nonlinearity: "rho" },
    initial: { u: "1" },
    time: { start, end, steps: 9 },
  };
}
