// How a field goes on past the ends of an axis, which decides the series or the stencil that may differentiate it.
import type { Expression, Operation, Variable } from "../formula/expression.js";
import { isLookup } from "../formula/lookup.js";
import { isDensity } from "../formula/variables.js";
import type { Axis, Boundary, Continuation, Equation, ObservablePart } from "../problem.js";

const AT_BOUNDARY: Record<Boundary, Continuation> = { periodic: "periodic", dirichlet: "odd", neumann: "even" };
const KEEP_PARITY: readonly Operation[] = ["negate", "conj", "real", "imag", "add", "subtract"];

/** A series of these would ring, since they have a kink or a jump where a field has a zero. */
const ROUGH: readonly Operation[] = ["abs", "arg", "atan2", "sqrt", "log"];

type Call = Extract<Expression, { kind: "call" }>;

const isSmooth = ({ operation, args }: Call): boolean =>
  !ROUGH.includes(operation) && !(operation === "divide" && args[1].kind !== "number");

function isEvenPowerOfModulus({ operation, args: [base, exponent] }: Call): boolean {
  const isEven = operation === "power" && exponent.kind === "number" && exponent.re % 2 === 0;
  return isEven && base.kind === "call" && base.operation === "abs";
}

const opposite = (parity: Continuation): Continuation => (parity === "odd" ? "even" : "odd");

/** Of an operation's value, from those of its arguments between walls. */
function parityOf({ operation, args }: Call, parities: Continuation[]): Continuation {
  const [first, second = first] = parities;
  if (parities.every((parity) => parity === "even")) return "even";
  if (operation === "multiply" || operation === "divide") return first === second ? "even" : "odd";
  if (KEEP_PARITY.includes(operation)) return first === second ? first : "open";
  const exponent = operation === "power" && args[1].kind === "number" ? args[1].re : Number.NaN;
  if (Number.isInteger(exponent)) return exponent % 2 === 0 ? "even" : "odd";
  return "open";
}

export function continuationsAlong(
  axes: readonly Axis[],
  axis: number,
  { components, kernels = [], poisson }: Equation,
  parts: ReadonlyMap<string, ObservablePart>,
): (tree: Expression) => Continuation {
  const { name: coordinate, boundary } = axes[axis];
  const isPeriodic = boundary === "periodic";
  const ofConstant = isPeriodic ? "periodic" : "even";
  const known = new WeakMap<Expression, Continuation>();

  function ofVariable(name: Variable): Continuation {
    const part = parts.get(name);
    if (part?.kind === "derivative") {
      const own = ofTree(part.of.tree);
      return part.axis === axis && part.order === 1 && (own === "odd" || own === "even") ? opposite(own) : own;
    }
    if (name === coordinate) return "open";
    if (components.includes(name)) return AT_BOUNDARY[boundary];
    // Its source is even about a wall, so beyond a Dirichlet wall its curvature would jump.
    if (name === "poisson_potential" && (poisson?.isFree || poisson?.boundary[axis] !== boundary)) return "open";
    const isEven = isDensity(name) || kernels.some((field) => field.name === name);
    return isPeriodic || isEven || part || /^[xyzt]$/.test(name) || boundary === "neumann" ? ofConstant : "open";
  }

  function ofCall(tree: Call): Continuation {
    const { operation, args } = tree;
    // A complex input is a state, and a real one more likely a potential, which need not suit the boundary.
    if (isLookup(operation) && operation.kind === "input" && tree.complex) return AT_BOUNDARY[boundary];
    const continuations = (isEvenPowerOfModulus(tree) ? [(args[0] as Call).args[0], args[1]] : args).map(ofTree);
    if (continuations.includes("open") || !isSmooth(tree)) return "open";
    return isPeriodic ? "periodic" : parityOf(tree, continuations);
  }

  function ofTree(tree: Expression): Continuation {
    if (tree.kind !== "call") return tree.kind === "number" ? ofConstant : ofVariable(tree.name);
    if (!known.has(tree)) known.set(tree, ofCall(tree));
    return known.get(tree) as Continuation;
  }
  return ofTree;
}
