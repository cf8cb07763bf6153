import { computedIn, densitiesOf, readComponentTerms, type Setting, withComponents } from "./component-terms.js";
import { formulasOf, withTerms } from "./components.js";
import type { Addend, Fibre } from "./fibre.js";
import { readFields } from "./fields.js";
import { isZero } from "./formula/nodes.js";
import type { Scope } from "./formula/scope.js";
import { readBoundaries } from "./grid.js";
import type { Axis, Equation } from "./problem.js";
import { readRaman } from "./raman.js";
import { type Entry, type Table, withoutAbsent } from "./table.js";
import { asCoefficient, readRealFormula, spaceAndTime, unlessZero } from "./term.js";

const ONE_DIMENSIONAL = ["steepening", "long_wave", "raman"];

function readSteepening(entry: Entry | undefined, added: Addend | undefined, scope: Scope): Equation["steepening"] {
  const own = entry?.list("the two coefficients [s1, s2]", 2).map((item) => item.number(scope)) ?? [0, 0];
  const [s1, s2] = own.map((s) =>
    added ? asCoefficient(scope.formula(added.key, s === 0 ? added.text : `${added.text} + ${s}`, ["t"])) : s,
  );
  return s1 === 0 && s2 === 0 ? undefined : [s1, s2];
}

function isFreeSpace(table: Table, count: number): boolean {
  const boundary = table.at("boundary");
  const words = [boundary.value].flat().map((word) => String(word).toLowerCase());
  if (!words.includes("free")) return false;
  if (words.some((word) => word !== "free") || (Array.isArray(boundary.value) && words.length !== count))
    boundary.fail(
      'free space surrounds the whole box, so "free" cannot be for some axes only. Write boundary = "free".',
    );
  table
    .optional("background")
    ?.fail(
      'in free space the density is 0 outside the box, so there is none. Remove it, or choose a boundary other than "free".',
    );
  return true;
}

function readPoisson(entry: Entry, scope: Scope, axes: readonly Axis[]): Equation["poisson"] {
  const table = entry.table(["coupling", "background", "boundary"]);
  const isFree = isFreeSpace(table, axes.length) || undefined;
  const boundary = isFree ? undefined : table.optional("boundary");
  return withoutAbsent({
    coupling: asCoefficient(readRealFormula(table.at("coupling"), scope, ["t"])),
    background: table.optional("background")?.number(scope),
    boundary: boundary ? readBoundaries(boundary, axes.length) : axes.map((axis) => axis.boundary),
    isFree,
  });
}

function readLongWave(entry: Entry, scope: Scope): Equation["longWave"] {
  const table = entry.table(["coupling", "drive"]);
  return { coupling: table.at("coupling").number(scope), drive: table.at("drive").number(scope) };
}

function readRotation(entry: Entry, scope: Scope, axes: readonly Axis[]): Equation["rotation"] {
  const rotation = unlessZero(readRealFormula(entry, scope, ["t"]));
  if (rotation && axes.length === 1)
    entry.fail(
      "it turns the plane of x and y, and the grid is 1D. Add grid.y; on a ring, use equation.vector_potential.",
    );
  return rotation;
}

function readVectorPotential(entry: Entry, scope: Scope, axes: readonly Axis[]): Equation["vectorPotential"] {
  const example = ['"-y/2"', '"x/2"', "0"].slice(0, axes.length).join(", ");
  const items = entry.list(
    `a list with a formula for each axis, as in [${axes.length > 1 ? example : 0.5}]`,
    axes.length,
  );
  const formulas = items.map((item) => readRealFormula(item, scope, spaceAndTime(axes)));
  return formulas.every(({ tree }) => isZero(tree)) ? undefined : formulas;
}

function readDamping(entry: Entry, scope: Scope): number | undefined {
  const damping = entry.number(scope);
  if (damping < 0)
    entry.fail(
      `must not be below 0, or short waves grow without bound, but is ${damping}. Put gain in equation.potential, as in "0.1*i".`,
    );
  return damping || undefined;
}

/** `potentialFiles` are still to be read, by component. */
export function readEquation(
  table: Table,
  setting: Setting,
  fibre?: Fibre,
): { equation: Equation; potentialFiles: readonly (Entry | undefined)[] } {
  const { scope, axes, components } = setting;
  const read = <Value>(
    name: string,
    reader: (entry: Entry, scope: Scope, axes: readonly Axis[]) => Value,
  ): Value | undefined => {
    const entry = table.optional(name);
    return entry && reader(entry, scope, axes);
  };
  for (const name of axes.length > 1 ? ONE_DIMENSIONAL : []) {
    table.optional(name)?.fail(`this term is for 1D only, and the grid has ${axes.length} axes.`);
  }
  const { byComponent, potentialFiles } = readComponentTerms(table, setting, fibre);
  const others = {
    components,
    rotation: read("rotation", readRotation),
    vectorPotential: read("vector_potential", readVectorPotential),
    damping: read("damping", readDamping),
    steepening: readSteepening(table.optional("steepening"), fibre?.terms.steepening, scope),
    poisson: read("poisson", readPoisson),
    longWave: read("long_wave", readLongWave),
    raman: fibre?.raman ?? read("raman", readRaman),
    ...readFields(setting.fields, withComponents(scope, components), axes, {
      variables: [...components, ...densitiesOf(components), ...spaceAndTime(axes)],
      computed: computedIn(setting),
    }),
    fibre: fibre && { wavelength: fibre.wavelength },
  };
  const used = formulasOf({ ...others, byComponent }).flatMap(({ variables }) => variables);
  const noises = setting.noises.filter(({ name }) => used.includes(name));
  return {
    equation: withTerms({ ...others, noises: noises.length > 0 ? noises : undefined }, byComponent),
    potentialFiles,
  };
}
