import type { Address } from "../../backend/memory.js";
import { dependsOnTime, isComplex } from "../../equation/features.js";
import { createCoefficient } from "../../fields/coefficient.js";
import { COMPLEX_BYTES, complexField, type Field, REAL_BYTES, realField, segmentAddress } from "../../fields/field.js";
import { scratchRow } from "../../fields/formulas/program.js";
import { forEachSegment, SEGMENT_POINTS, type Segment } from "../../fields/mesh.js";
import type { Context } from "../../schemes/scheme.js";
import type { ImplicitSystem } from "../../solvers/implicit-system.js";
import type { StaggeredWave } from "../long-wave.js";
import type { Levels } from "./levels.js";
import type { Term } from "./treatments.js";

/** W = V + b_L L + C and S = f + E, in the middle of a step. */
export interface FrozenTerms {
  potential: ImplicitSystem["potential"];
  /** One for each component. */
  sources: readonly Field[] | undefined;
  /** Whether W differs from step to step. */
  potentialMoves: boolean;
  /** Collective. Brings W and S up to date. If the term iterates, returns the largest change of W u + S that this made. */
  freeze(levels: Levels, term: Term | undefined): number;
}

/** `enters` says where the nonlinear term goes, if there is one. */
export function createFrozenTerms(
  { team, mesh, problem }: Context,
  enters: "potential" | "source" | undefined,
  wave: StaggeredWave | undefined,
): FrozenTerms {
  const { clear, combine, copy, interleave, maxSquared } = team.kernels("vector");
  const { replacePotential } = team.kernels("implicit-terms");
  const { equation } = problem;
  const potentialMoves = enters === "potential" || wave !== undefined || dependsOnTime(equation.potential);
  const given = equation.potential && createCoefficient(team, mesh, equation.potential, { once: !potentialMoves });
  const forcing = equation.source && createCoefficient(team, mesh, equation.source);
  const constant = potentialMoves ? undefined : given ? given.constant : { re: 0, im: 0 };
  const potential: ImplicitSystem["potential"] = constant
    ? { kind: "constant", ...constant }
    : {
        kind: "field",
        re: realField(team, mesh),
        im: isComplex(equation.potential) ? realField(team, mesh) : undefined,
      };
  const commonSource = forcing && enters !== "source" ? complexField(team, mesh) : undefined;
  const sources =
    forcing || enters === "source"
      ? equation.components.map(() => commonSource ?? complexField(team, mesh))
      : undefined;
  const zeros = scratchRow(team, mesh);
  const linearPart = scratchRow(team, mesh);
  const fresh = team.scratch(SEGMENT_POINTS * COMPLEX_BYTES);
  let hasFrozen = false;

  /** Returns the squared change. */
  function freezePotential(segment: Segment, levels: Levels, term: Term | undefined): number {
    if (potential.kind === "constant") return 0;
    const bytes = segment.count * REAL_BYTES;
    const parts = given?.values(segment, levels.halfway);
    if (parts && potential.im) copy(segmentAddress(potential.im, segment), parts.im, bytes);
    let linear = parts?.re ?? zeros;
    if (wave) {
      combine(linearPart, 1, linear, wave.coupling, segmentAddress(wave.field, segment), bytes);
      linear = linearPart;
    }
    const target = segmentAddress(potential.re, segment);
    const nonlinear = term?.values(segment) ?? zeros;
    if (term?.iterates) return replacePotential(target, linear, nonlinear, levels.newDensity(segment), segment.count);
    combine(target, 1, linear, 1, nonlinear, bytes);
    return 0;
  }

  /** Returns the squared change. */
  function freezeSources(segment: Segment, levels: Levels, term: Term | undefined): number {
    if (!sources) return 0;
    const parts = forcing?.values(segment, levels.halfway);
    const startFromForcing = (target: Address): void =>
      parts ? interleave(target, parts.re, parts.im, segment.count) : clear(target, segment.count * COMPLEX_BYTES);
    if (!term) {
      startFromForcing(segmentAddress(sources[0], segment));
      return 0;
    }
    const values = term.values(segment);
    let change = 0;
    for (let m = 0; m < sources.length; m++) {
      const source = segmentAddress(sources[m], segment);
      const target = term.iterates ? fresh : source;
      startFromForcing(target);
      term.addSource?.(target, values, segment, m);
      if (!term.iterates) continue;
      change = Math.max(change, maxSquared(fresh, source, segment.count));
      copy(source, fresh, segment.count * COMPLEX_BYTES);
    }
    return change;
  }

  return {
    potential,
    sources,
    potentialMoves,
    freeze(levels, term) {
      const needsPotential = potentialMoves || !hasFrozen;
      const needsSources = enters === "source" || forcing?.dependsOnTime || !hasFrozen;
      if (!needsPotential && !needsSources) return 0;
      hasFrozen = true;
      term?.prepare();
      let change = 0;
      forEachSegment(team, mesh, (segment) => {
        if (needsPotential)
          change = Math.max(change, freezePotential(segment, levels, enters === "potential" ? term : undefined));
        if (needsSources)
          change = Math.max(change, freezeSources(segment, levels, enters === "source" ? term : undefined));
      });
      return Math.sqrt(team.max(change));
    },
  };
}
