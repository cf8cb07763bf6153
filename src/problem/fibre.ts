// [fibre] in ps, m, W and nm, as terms of the equation. t is the distance, and x the delay.
import { inputError } from "../errors.js";
import { Scope } from "./formula/scope.js";
import type { Axis, Raman } from "./problem.js";
import { readRaman } from "./raman.js";
import { type Entry, isTable, type Table } from "./table.js";
import { readRealFormula, unlessZero } from "./term.js";

/** A formula as text, so that it can be printed and added to the user's own. */
export interface Addend {
  key: string;
  text: string;
}

export interface Fibre {
  wavelength: number;
  /** `steepening` is both s1 and s2. */
  terms: Partial<Record<"kinetic" | "dispersion" | "nonlinearity" | "potential" | "steepening", Addend>>;
  raman?: Raman;
}

/** In nm/ps. */
export const LIGHT_SPEED = 299792.458;
const MOST_BETAS = 40;
/** Below this, the wavelength has been given in metres or microns. */
const SHORTEST_WAVELENGTH = 20;

const BLOW_WOOD = { fraction: 0.18, tau1: 0.0122, tau2: 0.032 };
const LIN_AGRAWAL = {
  fraction: 0.245,
  response:
    "0.79*(0.0122^2 + 0.032^2)/(0.0122*0.032^2)*exp(-x/0.032)*sin(x/0.0122) + 0.21*(2*0.096 - x)/0.096^2*exp(-x/0.096)",
};

function readResponse(entry: Entry, scope: Scope): Raman | undefined {
  if (isTable(entry.value)) return readRaman(entry, scope);
  const model = entry.choice(["none", "blow-wood", "lin-agrawal"]);
  if (model !== "lin-agrawal") return model === "none" ? undefined : BLOW_WOOD;
  return { ...LIN_AGRAWAL, response: new Scope().formula(entry.key, LIN_AGRAWAL.response, ["x"]) };
}

/** In brackets where it needs them, and absent if it is 0. */
function readFactor(entry: Entry | undefined, scope: Scope): string | undefined {
  const text = unlessZero(entry && readRealFormula(entry, scope, ["t"]))?.text;
  return text && (/^(\w+|[\d.]+(e[-+]?\d+)?)$/.test(text) ? text : `(${text})`);
}

const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);

/** D(k) = -sum over m >= 3 of beta_m (-k)^m/m! */
function dispersionOf(higherBetas: readonly (string | undefined)[]): string | undefined {
  const terms = higherBetas.map((beta, index) => {
    const m = index + 3;
    return beta ? ` ${m % 2 === 1 ? "+" : "-"} ${beta}*k^${m}/${factorial(m)}` : "";
  });
  return terms.join("").replace(/^ (\+ )?/, "") || undefined;
}

export function readFibre(table: Table, equation: Table, scope: Scope, axes: readonly Axis[]): Fibre {
  if (axes.length > 1)
    throw inputError(
      table.key,
      `its one axis x is the delay, but the grid has ${axes.length}. Remove grid.y${axes.length > 2 ? " and grid.z" : ""}.`,
    );
  equation.optional("hbar")?.fail(`[${table.key}] fixes the units, in which there is no hbar. Remove it.`);
  const response = table.optional("raman");
  if (response && equation.optional("raman"))
    response.fail("equation.raman is given too, and there is one response. Keep one.");
  const wavelength = table.at("wavelength").positive(scope);
  if (wavelength < SHORTEST_WAVELENGTH)
    table.at("wavelength").fail(`it is in nm, as in 1550, and ${wavelength} nm is no light that a fibre guides.`);
  const betas = table.optional("betas")?.list("a list that starts with beta2, in ps^n/m, as in [-0.02, 1e-4]") ?? [];
  if (betas.length > MOST_BETAS) table.at("betas").expected(`at most ${MOST_BETAS} coefficients`);
  const [beta2, ...higherBetas] = betas.map((beta) => readFactor(beta, scope));
  const [gamma, loss] = ["gamma", "loss"].map((name) => readFactor(table.optional(name), scope));
  const steepens = table.optional("steepening")?.flag();
  const addend = (name: string, text: string | undefined): Addend | undefined =>
    text ? { key: table.at(name).key, text } : undefined;
  return {
    wavelength,
    terms: {
      kinetic: addend("betas", beta2 && `-${beta2}/2`),
      dispersion: addend("betas", dispersionOf(higherBetas)),
      nonlinearity: addend("gamma", gamma && `-${gamma}*rho`),
      potential: addend("loss", loss && `-i*${loss}*log(10)/20`),
      steepening: addend("steepening", gamma && steepens ? `-${gamma}/(2*pi*${LIGHT_SPEED}/${wavelength})` : undefined),
    },
    raman: response && readResponse(response, scope),
  };
}
