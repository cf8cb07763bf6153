import { describe, expect, it } from "vitest";
import { distance } from "../operators/spectral/helpers.js";
import { boxOf, nonlocalValues, pointsOf } from "./nonlocal-values.js";

const LENGTHS = [2, 3, 4];
const box = (intervals, boundary) =>
  boxOf(
    intervals.map((_, axis) => [0, LENGTHS[axis]]),
    intervals,
    boundary,
  );

/** The real part of the inverse DFT of K times the DFT of the evenly mirrored values, by the plain sums. */
function convolve(axes, values, kernel) {
  const periods = axes.map((axis) => {
    const points = axis.intervals * (axis.boundary === "periodic" ? 1 : 2);
    const unit = (2 * Math.PI) / (points * axis.spacing);
    return { from: -Math.floor(points / 2) * unit, spacing: unit, points };
  });
  const [points, modes] = [pointsOf(axes), pointsOf(periods)];
  const result = points.map(() => 0);
  for (const k of modes) {
    let [re, im] = [0, 0];
    const waves = points.map((point, at) => {
      let [phase, cosines, weight] = [0, 1, 1];
      for (const [axis, { boundary, to }] of axes.entries()) {
        if (boundary === "periodic") phase += k[axis] * point[axis];
        else cosines *= Math.cos(k[axis] * point[axis]);
        if (boundary !== "periodic" && point[axis] > 0 && point[axis] < to - 1e-9) weight *= 2;
      }
      const wave = [cosines * Math.cos(phase), cosines * Math.sin(phase)];
      [re, im] = [re + weight * values[at] * wave[0], im - weight * values[at] * wave[1]];
      return wave;
    });
    const [a, b] = kernel(...k);
    for (const [at, [cos, sin]] of waves.entries())
      result[at] += ((a * re - b * im) * cos - (a * im + b * re) * sin) / modes.length;
  }
  return result;
}

const [P, D, N] = ["periodic", "dirichlet", "neumann"];
// biome-ignore format: a table
const GRIDS = [
  [[4], [P]], [[48], [P]], [[74], [P]], [[45], [P]], [[70], [D]], [[21], [N]],
  [[140, 4], [P, P]], [[9, 12], [P, P]], [[10, 7], [P, D]], [[9, 8], [N, P]], [[10, 7], [D, N]], [[7, 8], [N, N]],
  [[6, 4, 8], [P, P, P]], [[5, 4, 6], [P, N, P]], [[4, 5, 4], [N, P, P]], [[4, 5, 4], [N, D, N]],
];

describe("a field with a kernel", () => {
  it.each(GRIDS)("is the convolution on %j intervals, %j", async (intervals, boundaries) => {
    const names = intervals.map((_, axis) => "xyz"[axis]);
    // Odd along every periodic axis, and not small at the Nyquist modes.
    const along = names.map((name, axis) => (boundaries[axis] === P ? `k${name}` : `k${name}^2/20`));
    const sumOf = (k) => k.reduce((sum, each, axis) => sum + (boundaries[axis] === P ? each : 0), 0);
    const odd = ["0", ...along.filter((_, axis) => boundaries[axis] === P)].join("+");
    const rough = `sin(37*x^2 + ${names.map((name, axis) => `${11 + axis}*${name}`).join("*")})`;
    const { axes, rho, v, w } = await nonlocalValues({
      ...box(intervals, boundaries),
      "initial.u": `2 + ${rough}`,
      fields: {
        v: { kernel: `(1 + (${odd})^2)/(2 + k^2)` },
        w: { kernel: `exp(i*(${odd})/3)*(2 + cos(k))` },
      },
    });
    const even = (...k) => [(1 + sumOf(k) ** 2) / (2 + Math.hypot(...k) ** 2), 0];
    const shifting = (...k) => [Math.cos, Math.sin].map((f) => f(sumOf(k) / 3) * (2 + Math.cos(Math.hypot(...k))));
    expect(distance(v, convolve(axes, rho, even))).toBeLessThan(1e-12);
    expect(distance(w, convolve(axes, rho, shifting))).toBeLessThan(1e-11);
  });

  it("may be of the components, the coordinates and t", async () => {
    const { axes, w } = await nonlocalValues(
      {
        ...boxOf([[0, "2*pi"]], 16),
        "equation.components": ["a", "b"],
        initial: { a: "exp(i*x)", b: "2*exp(3*i*x)" },
        fields: { w: { kernel: "i*k", of: "t*real(conj(a)*b) + rho_b*sin(x)" } },
      },
      { t: 3 },
    );
    expect(
      distance(
        w,
        pointsOf(axes).map(([x]) => -12 * Math.sin(2 * x) + 4 * Math.cos(x)),
      ),
    ).toBeLessThan(1e-13);
  });

  it.each([
    ["1/k^2", [P, P], /fields.w.kernel: "1\/k\^2" is not finite at k = 0.*"k == 0 \? 0 : 1\/k\^2"/],
    ["3*ky^2/k^2 - 1", [P, N], /not finite at k = 0/],
    ["sqrt(9 - k^2)", [P, P], /not finite for a wave vector of length 3.14159\./],
    ["log(1 + kx)", [P, P], /not finite for a wave vector of length 3.14159\./],
    ["ky", [P, P], /K\(-k\) must be conj\(K\(k\)\)/],
    ["i*exp(-k^2)", [P, P], /conj/],
    ["k^4 + kx/1000", [P, P], /conj/],
    ["kx*ky", [P, D], /not even in ky, and y has walls/],
    ["i*kx", [N, P], /not even in kx/],
  ])("is refused with the kernel %s on %j", async (kernel, boundaries, message) => {
    await expect(nonlocalValues({ ...box([64, 8], boundaries), fields: { w: { kernel } } })).rejects.toThrow(message);
  });
});
