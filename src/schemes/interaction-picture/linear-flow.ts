// The exact flow of the symbols, tabulated for each stretch between two nodes of a step.
import type { Complex } from "../../complex.js";
import { minus, plus, type Real, times, type Value, type Values } from "../../fields/algebra.js";
import type { Domain } from "../../fields/domain.js";
import { bind, complexField, standInsFor } from "../../fields/field.js";
import type { Bindings } from "../../fields/formulas/lower.js";
import { compilePass } from "../../fields/pass.js";
import { gaussRule } from "../../operators/galerkin/legendre.js";
import { closedExponential, type Matrix, mapEntries } from "../../operators/matrix-exponential.js";
import type { Modes } from "../../operators/spectral/modes.js";
import type { LinearFlow } from "../../stepping/lawson.js";
import { createSeriesExponential, store, type Table } from "./exponential.js";
import type { Block, Parts } from "./parts.js";

/** A symbol that varies is integrated over each stretch to order 8. */
export const GAUSS_POINTS = 4;

type Generator = (t: Real) => Matrix;
type Space = Pick<Domain, "team" | "mesh">;

/** Of a block of one component, from t to t + s. */
function integral(generator: Generator, t: Real, s: Real, points = GAUSS_POINTS): Complex<Real> {
  const samples = gaussRule(points).map(({ place, weight }) =>
    times(weight, generator(plus(t, times((1 + place) / 2, s)))[0][0]),
  );
  return times(s, plus(...samples));
}

/** A factory for a collective that writes the flow from t to t + s into a table like this one. */
function createFiller(
  space: Space,
  { components, isSteady }: Block,
  generator: Generator,
  like: Table,
): (table: Table, t: number, s: number) => void {
  if (components.length > 2) {
    const exponential = createSeriesExponential(space, generator(0), like);
    return (table, _, s) => exponential(table, s);
  }
  const target = standInsFor(like);
  const exponent = (t: Real, s: Real): Matrix =>
    isSteady ? mapEntries(generator(0), (entry) => times(s, entry)) : [[integral(generator, t, s)]];
  const fill = compilePass(space, (t, s) => store(target, closedExponential(exponent(t, s))));
  return (table, t, s) => {
    bind(target, table);
    fill(t, s);
  };
}

interface BlockFlow extends Pick<LinearFlow, "setStep"> {
  matrices: readonly Table[];
  error(t: Real, dt: Real): Value;
}

function createBlockFlow(space: Space, block: Block, generator: Generator, nodes: readonly number[]): BlockFlow {
  const lengths = nodes.slice(1).map((node, index) => node - nodes[index]);
  // Under a steady symbol, stretches of one length share a table.
  const firstAlike = lengths.map((length, index) => (block.isSteady ? lengths.indexOf(length) : index));
  const createTable = (): Table =>
    Array.from({ length: block.components.length ** 2 }, () => complexField(space.team, space.mesh));
  const tables = new Map([...new Set(firstAlike)].map((index) => [index, createTable()]));
  const matrices = firstAlike.map((index) => tables.get(index) ?? []);
  const fill = createFiller(space, block, generator, matrices[0]);
  let tabulatedStep: number | undefined;

  return {
    matrices,
    setStep(t, dt) {
      if (block.isSteady && dt === tabulatedStep) return;
      tabulatedStep = dt;
      for (const [index, table] of tables) fill(table, t + nodes[index] * dt, lengths[index] * dt);
    },
    error: (t, dt) =>
      block.isSteady ? 0 : minus(integral(generator, t, dt), integral(generator, t, dt, GAUSS_POINTS - 1)),
  };
}

/** A factory. `nodes` are the distinct ones of the tableau. */
export function createLinearFlow(
  { team }: Domain,
  modes: Modes,
  { factor, blocks, exact }: Parts,
  noises: Bindings,
  nodes: readonly number[],
): LinearFlow {
  function flowOf(block: Block): BlockFlow {
    const generator: Generator = (t) => {
      const at = { t, wavenumbers: modes.bindings, named: noises };
      return block.components.map((m) =>
        block.components.map((n) =>
          times(factor, m === n ? exact.component(m).symbol(at) : exact.component(m).crossSymbol(n, at)),
        ),
      );
    };
    return createBlockFlow({ team, mesh: modes.mesh }, block, generator, nodes);
  }

  const areAlike = exact.list.every(({ component }) => component === undefined);
  const flows = (areAlike ? blocks.slice(0, 1) : blocks).map(flowOf);

  const flowFor = (block: Block): BlockFlow => flows[areAlike ? 0 : blocks.indexOf(block)];

  function errors(t: Real, dt: Real): Values {
    const byComponent: Value[] = [];
    for (const block of blocks) for (const m of block.components) byComponent[m] = flowFor(block).error(t, dt);
    return byComponent;
  }

  return {
    blocks: blocks.map((block) => ({ components: block.components, matrices: flowFor(block).matrices })),
    setStep(t, dt) {
      for (const flow of flows) flow.setStep(t, dt);
    },
    errors: blocks.every(({ isSteady }) => isSteady) ? undefined : errors,
  };
}
