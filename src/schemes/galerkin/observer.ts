import type { Address } from "../../backend/memory.js";
import type { Context } from "../../equation/context.js";
import { complexField, type Field, pointAddress, REAL_BYTES, realField } from "../../fields/field.js";
import { add, multiply, rowInput, square, subtract } from "../../fields/formulas/graph.js";
import { scratchRow } from "../../fields/formulas/places.js";
import { compile } from "../../fields/formulas/program.js";
import { type Mesh, rowWeight } from "../../fields/mesh.js";
import { realTable } from "../../fields/tables.js";
import { bandOf, dotBands, forEachPiece, gaussMesh, scratchField } from "../../operators/galerkin/layout.js";
import { bandMomentum } from "../../operators/galerkin/momentum.js";
import type { Sampler } from "../../operators/galerkin/sampler.js";
import { createSums } from "../../parallel/sums.js";
import type { Stepper } from "../../stepping/stepper.js";
import type { Parts } from "./parts.js";

/**
 * Gives a band's integral of V rho + G(rho). For g = c0 + c1 rho, relaxation conserves the energy in which
 * rho^2 is replaced by the product of its two staggered values, which takes away (g - Psi)^2/(2 c1).
 */
function createLocalEnergy({ team }: Context, { cells, terms, u, psi }: Parts): (band: number, t: number) => number {
  const { mesh, potential, nonlinearity, complexSampler, realSampler } = terms;
  if (!potential && !nonlinearity) return () => 0;
  const { density, dot } = team.kernels("vector");
  const points = cells.degree + 2;
  const slope = nonlinearity?.polynomial?.length === 2 ? nonlinearity.polynomial[1] : 0;
  const [rhoIn, potentialIn, antiderivativeIn, gIn, psiIn] = [0, 1, 2, 3, 4].map(rowInput);
  const plain = add(potential ? multiply(potentialIn, rhoIn) : 0, nonlinearity ? antiderivativeIn : 0);
  const program = compile(team, mesh, [
    slope === 0 ? plain : subtract(plain, multiply(0.5 / slope, square(subtract(gIn, psiIn)))),
  ]);
  const weights = realTable(team, mesh.width, mesh.axes[0].weight);
  const rho = scratchRow(team);

  function alongRow(row: number, values: Address, relaxed: Address, t: number): number {
    let sum = 0;
    forEachPiece(mesh, row, (segment) => {
      const offset = segment.start * REAL_BYTES;
      density(rho, values + 2 * offset, segment.count, false);
      program.rows[0] = rho;
      program.rows[1] = potential?.values(segment, t).re ?? 0;
      program.rows[2] = nonlinearity?.antiderivative(segment, t, rho) ?? 0;
      program.rows[3] = nonlinearity?.values(segment, t, rho) ?? 0;
      program.rows[4] = relaxed + offset;
      sum += dot(program.run(segment, t)[0], weights + offset, segment.count);
    });
    return sum * rowWeight(mesh, row);
  }

  return (band, t) => {
    complexSampler.open(bandOf(cells, u, band));
    if (psi) realSampler.open(bandOf(cells, psi, band));
    let energy = 0;
    for (let point = 0; point < points; point++) {
      energy += alongRow(
        band * points + point,
        complexSampler.valuesAt(point),
        psi ? realSampler.valuesAt(point) : 0,
        t,
      );
    }
    return energy;
  };
}

/** Energy = a <K u, u> + the integral of V rho + G(rho) + (b/2) Phi (rho - c). The outputs are at the Gauss points. */
export function createObserver(
  context: Context,
  parts: Parts,
): Pick<Stepper, "outputs" | "observe"> & { outputMesh: Mesh } {
  const { team, problem } = context;
  const { cells, terms, solver, u, selfField } = parts;
  const { weave } = team.kernels("cells");
  const points = cells.degree + 2;
  const outputMesh = gaussMesh(cells, points, "ascending");
  const values = complexField(team, outputMesh);
  const phiValues = selfField && realField(team, outputMesh);
  const source = scratchField(team, cells.width, cells.size, REAL_BYTES);
  const localEnergy = createLocalEnergy(context, parts);
  const sums = createSums(team, cells.bands, 3);

  function sample(target: Field, sampler: Sampler, field: Field, band: number): void {
    sampler.open(bandOf(cells, field, band));
    for (let point = 0; point < points; point++) {
      weave(
        pointAddress(target, band * points + point),
        sampler.valuesAt(point),
        cells.across,
        points,
        target.pointBytes,
      );
    }
  }

  function fieldEnergy(band: number): number {
    if (!selfField) return 0;
    selfField.projectSource(source, bandOf(cells, u, band));
    return (selfField.coupling / 2) * cells.area * dotBands(team, source, bandOf(cells, selfField.phi, band));
  }

  return {
    outputMesh,
    outputs: { [problem.equation.components[0]]: values, ...(phiValues && { poisson_potential: phiValues }) },
    observe(t) {
      cells.forEachBand((band) => {
        sample(values, terms.complexSampler, u, band);
        if (selfField && phiValues) sample(phiValues, terms.realSampler, selfField.phi, band);
        const shares = [localEnergy(band, t) + fieldEnergy(band), ...bandMomentum(team, cells, u, band)];
        for (const [term, share] of shares.entries()) sums.set(band, term, share);
      });
      const [potentialEnergy, momentum_x, momentum_y] = sums.total();
      const energy = problem.equation.kinetic * solver.gradientEnergy(u) + potentialEnergy;
      return { invariants: { energy, momentum_x, momentum_y } };
    },
  };
}
