// H u for the general equation, with spectral derivatives: the sum of a linear differential part and a pointwise part.
// Steepening, which is neither, is in steepening.ts.
import { over, plus, times, type Values } from "../fields/algebra.js";
import { createLevel } from "../fields/domain.js";
import type { Level } from "../fields/field.js";
import { assign, compilePass } from "../fields/pass.js";
import { createModes } from "../operators/spectral/modes.js";
import type { Spectral } from "../operators/spectral/spectral.js";
import type { Context } from "./context.js";
import type { Local, Wave } from "./local.js";
import { createMagneticPart, type TimedImage } from "./magnetic.js";
import type { Terms } from "./terms.js";

export type { TimedImage };

/** The sum over n of S_n(k) u_n, for the coefficients u of the components, and without each one's own symbol. */
export function timesCrossSymbols(terms: Terms, at: Wave, u: Values): Values {
  return u.map((_, m) => plus(0, ...u.map((other, n) => times(terms.component(m).crossSymbol(n, at), other))));
}

/** The same with it: (a k^2 + D) u as well. */
export function timesSymbols(terms: Terms, at: Wave, u: Values): Values {
  const own = u.map((_, m) => terms.component(m).symbol(at));
  return plus(times(own, u), timesCrossSymbols(terms, at, u));
}

/**
 * A factory for the kinetic term, dispersion, the couplings in Fourier space, rotation and the vector potential, applied
 * to u. That may be a stand-in. `fields` are for it to write to.
 */
export function createLinearPart(
  context: Context,
  spectral: Spectral,
  u: Level,
  fields: Level = createLevel(context),
): TimedImage {
  const { team, terms } = context;
  const modes = createModes(spectral);
  const hasCrossSymbols = terms.list.some((term) => term.crossSymbol);
  // A component's coefficients must not be replaced while another's sum still needs them.
  const images = hasCrossSymbols ? createLevel(context) : fields;
  const multiply = compilePass({ team, mesh: modes.mesh }, (t) =>
    assign(fields, over(timesSymbols(terms, { t, wavenumbers: modes.bindings }, images), modes.gain)),
  );
  const magnetic = createMagneticPart(context, spectral, u);
  return {
    update(t) {
      modes.filter({ sources: u, images, work: multiply.work(t), targets: fields });
      magnetic?.update(t);
    },
    values: (t) => plus(fields, magnetic?.values(t) ?? 0),
  };
}

/** W u, and the pointwise part of C. Each value reads all the components, so do not assign them to the components. */
export function pointwisePart(terms: Terms, at: Local & { u: Values }): Values {
  return at.u.map((u, m) => plus(times(terms.component(m).potential(at), u), terms.component(m).coupling(at)));
}
