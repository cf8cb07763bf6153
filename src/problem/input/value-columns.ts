// Which columns of a table hold the values, and in what form. The header decides, as far as it is understood.
import { suggest } from "../suggest.js";
import { quote } from "../table.js";
import { LOST_LETTER } from "../text-file.js";
import { BYSTANDER_NAME, bareName, FIELD_NAME, type Part, POTENTIAL_NAME, partNamed, stemOf } from "./column-names.js";
import { type ArrayRequest, isComponent, refuse, warn } from "./request.js";
import type { Column } from "./text-table.js";

export type Values = Pick<Column, "re" | "im">;

/** Whether a name is that of the field to be read, or plainly of something else. */
type Role = "own" | "other" | undefined;

interface Described extends Column {
  part?: Part;
  role: Role;
}

const isPotential = ({ key }: ArrayRequest): boolean => key.startsWith("equation.potential");

function roleOf(request: ArrayRequest, name: string, names: readonly string[]): Role {
  const own = request.dataset ?? request.name;
  if (name === own) return "own";
  if (request.dataset !== undefined || request.fields?.includes(name) || BYSTANDER_NAME.test(name)) return "other";
  const isOwnIf = (isOfItsKind: boolean): Role => (isOfItsKind && !names.includes(own) ? "own" : "other");
  if (FIELD_NAME.test(name)) {
    // Beside one other column, and no potential, u may just mean the values.
    const isVague =
      !isComponent(request) &&
      names.length === 2 &&
      !names.some((other) => other === own || POTENTIAL_NAME.test(other));
    return isVague ? undefined : isOwnIf(isComponent(request));
  }
  // U and V, like u and v, may be the two parts of one field.
  if (POTENTIAL_NAME.test(name)) return name === "V" && names.includes("U") ? undefined : isOwnIf(isPotential(request));
  return name === "L" && own === "long_wave" ? "own" : undefined;
}

function describe(request: ArrayRequest, columns: readonly Column[]): Described[] {
  const isWhole = (name: string): boolean => [request.name, ...(request.fields ?? [])].includes(bareName(name));
  const parts = columns.map(({ name }) => (isWhole(name) ? undefined : partNamed(name)));
  const hasSize = parts.includes("modulus") || parts.includes("density");
  const stems = columns.map(({ name }, index) => (parts[index] ? stemOf(name) : bareName(name)));
  return columns.map((column, index) => {
    const isAngle = hasSize && !isWhole(column.name) && /^(phi|theta|φ|ϕ|θ)$/.test(stems[index]);
    return {
      ...column,
      part: parts[index] ?? (isAngle ? "phase" : undefined),
      role: roleOf(request, stems[index], stems),
    };
  });
}

function whole(request: ArrayRequest, column: Column): Values {
  return column.flaw ? refuse(request, column.flaw.message) : column;
}

const isComplex = ({ im }: Values): boolean => im?.some((value) => value !== 0) ?? false;

function real(request: ArrayRequest, column: Column): Float64Array {
  if (isComplex(column))
    refuse(request, `the column ${quote(column.name)} is a part of a value, so it cannot be complex.`);
  return whole(request, column).re;
}

function modulus(request: ArrayRequest, column: Described): Float64Array {
  const values = real(request, column);
  if (column.part !== "density") return values;
  const negative = values.find((value) => value < 0);
  if (negative !== undefined) refuse(request, `the column ${quote(column.name)} is a density, but holds ${negative}.`);
  return values.map(Math.sqrt);
}

function polar(request: ArrayRequest, size: Described, phase: Described): Values {
  if (phase.name.includes(LOST_LETTER)) {
    refuse(
      request,
      `the unit of ${quote(phase.name)} is in a legacy code page. Write "phase (deg)", or save it as UTF-8.`,
    );
  }
  const unit = /deg|°/i.test(phase.name) ? Math.PI / 180 : /[/([] *(pi|π)/i.test(phase.name) ? Math.PI : 1;
  const [radii, angles] = [modulus(request, size), real(request, phase)];
  const along = (project: (angle: number) => number): Float64Array =>
    radii.map((radius, index) => radius * project(unit * angles[index]));
  return { re: along(Math.cos), im: along(Math.sin) };
}

function refuseChoice(request: ArrayRequest, columns: readonly Column[]): never {
  const names = columns.map(({ name }) => name).filter(Boolean);
  if (names.length === 0) {
    const layouts = "the values, or their real and imaginary parts, with or without the coordinates in front";
    refuse(
      request,
      `the table has ${columns.length} columns of values, but it may hold ${layouts}. Name them in a header.`,
    );
  }
  const fix = `Name them re and im, or amplitude and phase, or choose one, as in dataset = ${quote(names[0])}.`;
  refuse(request, `it is not clear which of the columns ${names.slice(0, 12).join(", ")} hold the values. ${fix}`);
}

/** Real and imaginary parts, or else a size and a phase. */
function fromPair(request: ArrayRequest, columns: readonly Described[]): Values | undefined {
  const named = (part: Part): Described[] => columns.filter((column) => column.part === part);
  const sizes = named("modulus").length > 0 ? named("modulus") : named("density");
  const [first, second] = [
    [named("real"), named("imaginary")],
    [sizes, named("phase")],
  ].find((pair) => pair.every(({ length }) => length > 0)) ?? [[], []];
  if (first.length === 0) return undefined;
  if (first.length > 1 || second.length > 1) refuseChoice(request, [...first, ...second]);
  if (first[0].part !== "real") return polar(request, first[0], second[0]);
  return { re: real(request, first[0]), im: real(request, second[0]) };
}

function fromOne(request: ArrayRequest, column: Described): Values {
  // A potential may well be shaped as some intensity or phase.
  const part = isComponent(request) ? column.part : undefined;
  const name = quote(column.name);
  const asItIs = `To take it as it is, give dataset = ${name}.`;
  if (part === "phase") refuse(request, `the column ${name} is a phase, with no amplitude beside it. ${asItIs}`);
  if (part === "imaginary") return { re: new Float64Array(column.re.length), im: real(request, column) };
  if (part !== "density") return whole(request, column);
  warn(request, `the column ${name} is a density, so the field is its square root. ${asItIs}`);
  return { re: modulus(request, column) };
}

/** Two columns of which the header does not say enough. */
function fromGuess(request: ArrayRequest, columns: readonly Described[]): Values {
  const mayBePart = (column: Described): boolean =>
    [undefined, "real", "imaginary"].includes(column.part) || columns.some(({ part, role }) => !part && !role);
  if (columns.length !== 2 || columns.some(isComplex) || !columns.every(mayBePart)) refuseChoice(request, columns);
  if (columns.every(({ role }) => role === "other")) refuseChoice(request, columns);
  const [re, im] = columns[0].part === "imaginary" || columns[1].part === "real" ? columns.toReversed() : columns;
  const values = { re: real(request, re), im: real(request, im) };
  warn(request, "two columns are read as real and imaginary parts. Name them re and im in a header to confirm it.");
  return values;
}

function fromDataset(request: ArrayRequest, dataset: string, columns: readonly Described[]): Values {
  const named = columns.find(({ name }) => name === dataset) ?? columns.find(({ name }) => bareName(name) === dataset);
  const own = columns.filter(({ role }) => role === "own");
  const values = named ? whole(request, named) : fromPair(request, own);
  const names = columns.map(({ name }) => name).filter(Boolean);
  return values ?? refuse(request, `there is no column ${quote(dataset)}. ${suggest(dataset, names)}`);
}

/** `all` are a table's columns without its coordinates. */
export function valuesIn(request: ArrayRequest, all: readonly Column[]): Values {
  const described = describe(request, all);
  if (request.dataset !== undefined) return fromDataset(request, request.dataset, described);
  const columns = described.filter(({ flaw, part, role }) => !flaw?.isText || part || role === "own");
  if (columns.length === 0) refuse(request, all[0]?.flaw?.message ?? "the table has coordinates, but no values.");
  if (columns.length === 1) return fromOne(request, columns[0]);

  const own = columns.filter(({ role }) => role === "own");
  const ours = columns.filter(({ role }) => role !== "other");
  const entire = own.filter(({ part }) => !part);
  const paired =
    fromPair(request, own) ??
    (isComponent(request) || entire.length === 0 ? fromPair(request, ours) : undefined) ??
    (ours.length === 0 ? fromPair(request, columns) : undefined);
  if (paired) return paired;

  if (entire.length === 1) {
    const [column] = entire;
    const rest = ours.filter((other) => other !== column && !/^[yz]$/.test(bareName(other.name)));
    // A real column may be one half of the values.
    const mayComplete = ({ part }: Described): boolean =>
      part === "imaginary" || (part === "phase" && isComponent(request)) || (!part && columns.length === 2);
    const partner = isComplex(column) ? undefined : rest.find(mayComplete);
    if (!partner) return whole(request, column);
    return fromGuess(
      request,
      columns.filter((one) => one === column || one === partner),
    );
  }
  const hasFieldItself = ours.some(({ part }) => part === "real" || part === "modulus");
  const needed = ours.filter(({ part }) => part !== "density" || !hasFieldItself);
  return needed.length === 1 ? fromOne(request, needed[0]) : fromGuess(request, needed.length > 0 ? needed : columns);
}
