// White noise, held constant over each step. A step's values follow from its index, so a checkpoint needs nothing of them.
import type { Complex } from "../complex.js";
import { imaginary, type Real, real, times, type Value } from "../fields/algebra.js";
import type { Domain } from "../fields/domain.js";
import { complexField, realField } from "../fields/field.js";
import * as graph from "../fields/formulas/graph.js";
import { assign, compilePass } from "../fields/pass.js";
import { createNormalPair, normalField } from "../fields/random.js";
import { streamNamed } from "../problem/formula/random.js";

export interface Noise {
  /** For `lower`: the value of each noise in the step that was drawn last, and 0 before the first. */
  bindings: Readonly<Record<string, Real | Complex<Real>>>;
  /** The same as plain numbers, for those that are not spatial. */
  numbers: Readonly<Record<string, Complex>>;
  /** Collective. `index` counts the run's steps from 0. */
  draw(index: number, dt: number): void;
}

/** 1/sqrt(dV), for the trapezoid weights of the mesh. */
function overRootOfVolume({ mesh }: Domain): Real {
  const factors = mesh.axes.map(({ name, count, coordinate, weight }) => {
    const isAt = (index: number): Real => graph.equal(graph.coordinate(name), coordinate(index));
    const [atEnds, within] = [0, Math.min(1, count - 1)].map((index) => 1 / Math.sqrt(weight(index)));
    return graph.select(graph.add(isAt(0), isAt(count - 1)), atEnds, within);
  });
  return factors.reduceRight(graph.multiply);
}

/**
 * A factory. The mean square of a noise is 1/(|dt| dV), or 1/|dt| if it is not spatial. `draw` stores the spatial ones in
 * fields. With `isStored: false`, each pass that reads one draws it on its way instead, which suits a single reader.
 */
export function createNoise(domain: Domain, { isStored = true } = {}): Noise {
  const { team, mesh, problem } = domain;
  const [step, strength] = [{ value: 0 }, { value: 0 }];
  const bindings: Record<string, Real | Complex<Real>> = {};
  const numbers: Record<string, Complex> = {};
  const drawers: (() => void)[] = [];

  for (const { name, complex, spatial } of problem.equation.noises ?? []) {
    const key = { seed: problem.seed, stream: streamNamed(`noise.${name}`) };
    const share = complex ? Math.SQRT1_2 : 1;
    let value: Value;
    if (spatial) {
      const size = times(share, graph.setting(strength), overRootOfVolume(domain));
      const drawn = times(size, normalField(key, graph.setting(step), complex));
      const field = isStored ? (complex ? complexField : realField)(team, mesh) : undefined;
      if (field) drawers.push(compilePass(domain, () => assign(field, drawn)));
      value = field ?? drawn;
    } else {
      const pairAt = createNormalPair(team, key);
      const [re, im] = [{ value: 0 }, { value: 0 }];
      numbers[name] = { re: 0, im: 0 };
      drawers.push(() => {
        const pair = pairAt(step.value);
        re.value = share * strength.value * pair.re;
        im.value = complex ? share * strength.value * pair.im : 0;
        numbers[name] = { re: re.value, im: im.value };
      });
      value = { re: graph.setting(re), im: graph.setting(im) };
    }
    bindings[name] = complex ? { re: real(value), im: imaginary(value) } : real(value);
  }

  return {
    bindings,
    numbers,
    draw(index, dt) {
      step.value = index;
      strength.value = 1 / Math.sqrt(Math.abs(dt));
      for (const drawOne of drawers) drawOne();
    },
  };
}
