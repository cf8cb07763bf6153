// Reads a `galerkin` result as its users would: the values at a cell's Gauss points define the cell's polynomial.

/** The weights that give the polynomial's value at `at` from the points of the cell that holds it. */
function stencil({ axes, layout }, axis, at) {
  const { from, spacing, intervals } = axes[axis];
  const { coordinates } = layout.axes[axis];
  const count = coordinates.length / intervals;
  const first = count * Math.floor((at - from) / spacing);
  const nodes = [...coordinates.slice(first, first + count)];
  const weights = nodes.map((node) =>
    nodes.reduce((weight, other) => (other === node ? weight : (weight * (at - other)) / (node - other)), 1),
  );
  return { first, weights };
}

function combine({ fields, layout }, alongX, alongY) {
  const value = [0, 0];
  for (let j = 0; j < alongY.weights.length; j++) {
    for (let i = 0; i < alongX.weights.length; i++) {
      const at = 2 * ((alongY.first + j) * layout.axes[0].coordinates.length + alongX.first + i);
      value[0] += alongX.weights[i] * alongY.weights[j] * fields.u[at];
      value[1] += alongX.weights[i] * alongY.weights[j] * fields.u[at + 1];
    }
  }
  return value;
}

export function modulusAt(run, x, y) {
  return Math.hypot(...combine(run, stencil(run, 0, x), stencil(run, 1, y)));
}

/** The L2 norm of the difference of two results, on meshes of which the second refines the first. The Gauss rule is exact for it. */
export function l2Distance(coarse, fine) {
  const [alongX, alongY] = fine.layout.axes.map(({ coordinates }, axis) =>
    Array.from(coordinates, (at) => stencil(coarse, axis, at)),
  );
  const rule = { 3: [5 / 18, 8 / 18, 5 / 18], 4: [-1, 1, 1, -1].map((sign) => (18 + sign * Math.sqrt(30)) / 72) }[
    alongX.length / fine.axes[0].intervals
  ];
  let sum = 0;
  for (let j = 0; j < alongY.length; j++) {
    for (let i = 0; i < alongX.length; i++) {
      const [re, im] = combine(coarse, alongX[i], alongY[j]);
      const at = 2 * (j * alongX.length + i);
      sum +=
        rule[i % rule.length] *
        rule[j % rule.length] *
        ((re - fine.fields.u[at]) ** 2 + (im - fine.fields.u[at + 1]) ** 2);
    }
  }
  return Math.sqrt(sum * fine.axes[0].spacing * fine.axes[1].spacing);
}
