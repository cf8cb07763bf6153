import type { Complex } from "../../complex.js";
import { inputError } from "../../errors.js";
import { minus, plus, type Real, times } from "../../fields/algebra.js";
import { abs, less, negate, select } from "../../fields/formulas/graph.js";
import { lower } from "../../fields/formulas/lower.js";
import { dividedMesh, type Mesh } from "../../fields/mesh.js";
import { compilePass, max } from "../../fields/pass.js";
import type { Team } from "../../parallel/team.js";
import type { Formula } from "../../problem/formula/expression.js";
import type { Axis, Problem } from "../../problem/problem.js";
import { formatNumber } from "../../units.js";
import { wavenumberBindings, wavenumberNodes, waveVector } from "./modes.js";
import { responseTransform } from "./response.js";

/** Two values that should be equal may differ by this share of their size, and by the next of the kernel's largest value. */
const ASYMMETRY = 1e-9;
const ROUNDING = 1e-14;

/** The grid's wave vectors with kx >= 0, and both signs of the Nyquist modes. */
function halfOfModes(axes: readonly Axis[]): Mesh {
  return dividedMesh(
    axes.map((axis, index) => {
      const period = axis.boundary === "periodic" ? axis.intervals : 2 * axis.intervals;
      const highest = Math.floor(period / 2);
      const lowest = index === 0 ? 0 : -highest;
      const k = (at: number): number => (2 * Math.PI * (lowest + at)) / (period * axis.spacing);
      return wavenumberNodes(axis, highest - lowest + 1, k);
    }),
  );
}

const sizeOf = ({ re, im }: Complex<Real>): Real => plus(abs(re), abs(im));

function checkKernel(team: Team, axes: readonly Axis[], kernel: Formula): void {
  const domain = { team, mesh: halfOfModes(axes) };
  const k = waveVector(axes);
  const at = (vector: readonly Real[]): Complex<Real> => lower(kernel, wavenumberBindings(vector));
  const [own, opposite] = [at(k), at(k.map(negate))];
  const size = plus(sizeOf(own), sizeOf(opposite));
  const symmetries = [
    {
      image: { re: opposite.re, im: negate(opposite.im) },
      fault:
        "would make the field complex: K(-k) must be conj(K(k)). Make the part that is even in k real, and the odd part " +
        'imaginary, as in "i*kx". A real function of the length of k is always right.',
    },
    ...axes.flatMap(({ name, boundary }, across) => {
      if (boundary === "periodic") return [];
      const fault = `is not even in k${name}, and ${name} has walls, in which the field is mirrored. Make it even, or make ${name} periodic.`;
      return [{ image: at(k.map((each, axis) => (axis === across ? negate(each) : each))), fault }];
    }),
  ];
  // The maximum of `beyond - |k|` finds the fault that is nearest to k = 0.
  const beyond = axes.reduce((sum, { spacing }) => sum + (2 * Math.PI) / spacing, 0);
  const nearness = minus(beyond, abs(wavenumberBindings(k).k));
  const survey = compilePass(
    domain,
    () => [
      max(select(less(size, Number.POSITIVE_INFINITY), 0, nearness)),
      max(size),
      symmetries.map(({ image }) => max(minus(sizeOf(minus(own, image)), times(ASYMMETRY, size)))),
    ],
    { once: true },
  );

  team.setUp(() => {
    const [nearest, largest, ...excesses] = survey();
    const refuse = (fault: string): never => {
      throw inputError(kernel.key, `"${kernel.text}" ${fault}`);
    };
    if (nearest === beyond)
      refuse(`is not finite at k = 0. Give its value there, as in "k == 0 ? 0 : ${kernel.text}".`);
    if (nearest > 0)
      refuse(
        `is not finite for a wave vector of length ${formatNumber(beyond - nearest, 6)}. Look for a division by zero, an ` +
          'overflow, or the root or logarithm of a negative number. "condition ? a : b" can give such modes another value.',
      );
    const broken = symmetries.find((_, index) => !(excesses[index] <= ROUNDING * largest));
    if (broken) refuse(broken.fault);
  });
}

/** A factory whose set-up throws an `inputError` for a kernel or a Raman response that no convolution can have. */
export function checkKernels(team: Team, { axes, equation: { kernels = [], raman } }: Problem): void {
  for (const { kernel } of kernels) checkKernel(team, axes, kernel);
  if (raman && axes[0].boundary !== "periodic")
    throw inputError("grid.boundary", 'a Raman response is a convolution along x, which must be "periodic".');
  if (raman && "response" in raman) responseTransform(team, axes[0], raman.response);
}
