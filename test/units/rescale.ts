// One problem in other units.
import { createHash } from "node:crypto";
import { tokenize } from "../../src/problem/formula/tokens.js";
import { isGroundState } from "../../src/run/prepare.js";

const MOST_DECADES = 15;
/** What a number of each kind is multiplied by. `action` is hbar's, and `wave` that of the long wave and of [fields]. */
const BASE_UNITS = ["length", "time", "amplitude", "wave", "action"];

const unitsBy = (factorOf) => Object.fromEntries(BASE_UNITS.map((name) => [name, factorOf(name)]));

/** From -1 to 1. A hash, so that a new case leaves the draws of the others alone. */
const draw = (seed, name) => createHash("sha256").update(`${seed} ${name}`).digest().readInt32BE() / 2 ** 31;

/** Independent factors from 1e-15 to 1e15. */
export const randomUnits = (seed) => unitsBy((name) => 10 ** (MOST_DECADES * draw(seed, name)));

/** Each near 1e-15 or near 1e15. */
export const extremeUnits = (seed) =>
  unitsBy((name) => 10 ** (Math.sign(draw(seed, name)) * (MOST_DECADES - Math.abs(draw(seed, name)))));

/** Powers of 4, which leave every rounding as it is, even a square root's. */
export const binaryUnits = (seed) => unitsBy((name) => 4 ** Math.round(25 * draw(seed, name)));

export const SAME_UNITS = unitsBy(() => 1);

/** The factors of the fields and of the columns of diagnostics. */
export function factorsOf({ grid, fields = {} }, { length, time, amplitude, wave, action }) {
  const density = amplitude ** 2;
  const mass = density * length ** ["x", "y", "z"].filter((axis) => grid[axis]).length;
  const energy = action / time;
  const ofField = (name) =>
    name in fields ? wave : ({ long_wave: wave, poisson_potential: density * length ** 2 }[name] ?? amplitude);
  function ofColumn(name) {
    if (name.startsWith("max_abs_")) return ofField(name.slice("max_abs_".length));
    if (name.startsWith("momentum_")) return mass / length;
    const others = { t: time, energy: energy * mass, chemical_potential: energy, long_wave_mass: wave * length };
    if (name in others) return others[name];
    if (name.includes("mass") || name === "angular_momentum") return mass;
    throw new Error(`the unit of ${name} is not known`);
  }
  return { density, mass, energy, ofField, ofColumn };
}

const mapValues = (table, change) =>
  table && Object.fromEntries(Object.entries(table).map(([name, value]) => [name, change(value, name)]));

/** Keeps those entries of a table that have no rule. */
const byKey = (table, rules) =>
  mapValues(table, (value, name) => (value !== undefined && rules[name] ? rules[name](value) : value));

export function rescaled(runFile, units) {
  const { length, time, amplitude, wave, action } = units;
  const { density, mass, energy, ofField } = factorsOf(runFile, units);
  const hasOwnHbar = runFile.parameters?.hbar !== undefined;
  const variables = new Map([
    ...Object.entries({ x: length, y: length, z: length, t: time, rho: density }),
    ...["k", "kx", "ky", "kz"].map((name) => [name, 1 / length]),
    ...(hasOwnHbar ? [] : [["hbar", action]]),
    ...(runFile.equation.components ?? ["u"]).flatMap((name) => [
      ...(name in (runFile.parameters ?? {}) ? [] : [[name, amplitude]]),
      [`rho_${name}`, density],
    ]),
    ...Object.keys(runFile.fields ?? {}).map((name) => [name, wave]),
    ...Object.entries(runFile.noise ?? {}).map(([name, { spatial = true }]) => [
      name,
      1 / Math.sqrt(time * (spatial ? mass / density : 1)),
    ]),
  ]);
  /** Gives the old value, from variables in the new units. */
  const asBefore = (source) =>
    typeof source === "number"
      ? source
      : tokenize(source)
          .filter(({ kind, text }) => kind === "name" && variables.has(text))
          .reduceRight(
            (formula, { text, start, end }) =>
              `${formula.slice(0, start)}(${text}/${variables.get(text)})${formula.slice(end)}`,
            source,
          );
  const by = (factor) => (source) => {
    if (Array.isArray(source)) return source.map(by(factor));
    if (typeof source === "object") return mapValues(source, by(factor));
    if (typeof source === "number") return factor * source;
    return source === "exact" ? source : `${factor}*(${asBefore(source)})`;
  };
  const fields = (table) => mapValues(table, (source, name) => by(ofField(name))(source));
  const table = (rules) => (entries) => byKey(entries, rules);

  // Defaults that have a unit are spelt out.
  const complete = {
    ...runFile,
    equation: { ...(action !== 1 && { hbar: 1 }), ...runFile.equation },
    ...(isGroundState(runFile) && { ground_state: { mass: 1, ...runFile.ground_state } }),
  };
  return byKey(complete, {
    parameters: (parameters) => mapValues(parameters, asBefore),
    grid: table({ x: by(length), y: by(length), z: by(length) }),
    equation: table({
      hbar: by(action),
      kinetic: by(energy * length ** 2),
      potential: by(energy),
      nonlinearity: by(energy),
      dispersion: by(energy),
      source: by(energy * amplitude),
      coupling: by(energy * amplitude),
      rotation: by(1 / time),
      vector_potential: by(1 / length),
      steepening: by((energy * length) / density),
      poisson: table({ coupling: by(energy / ofField("poisson_potential")), background: by(density) }),
      long_wave: table({ coupling: by(energy / wave), drive: by((wave * length) / (time * density)) }),
      raman: table({ tau1: by(length), tau2: by(length), response: asBefore }),
    }),
    fields: (all) =>
      mapValues(all, (field) =>
        byKey(field.kernel ? { of: "rho", ...field } : field, {
          kernel: by(wave),
          of: asBefore,
          rate: by(wave / time),
        }),
      ),
    initial: fields,
    exact: fields,
    walls: fields,
    time: table({ start: by(time), end: by(time), dt: by(time), max_step: by(time) }),
    ground_state: table({ mass: by(mass) }),
    output: table({ every: by(time) }),
  });
}
