/** By the names that Matplotlib's users know, with Vega's own for each. `_r` after a name reverses the map. */
const SCHEMES = {
  inferno: "inferno",
  magma: "magma",
  plasma: "plasma",
  viridis: "viridis",
  cividis: "cividis",
  turbo: "turbo",
  gray: "greys_r",
  greys: "greys",
  blues: "blues",
  greens: "greens",
  oranges: "oranges",
  purples: "purples",
  reds: "reds",
  rdbu: "redblue",
  puor: "purpleorange_r",
  spectral: "spectral",
  blueorange: "blueorange",
  sinebow: "sinebow",
  cyclic: "rainbow",
};

export const COLOUR_MAPS = Object.keys(SCHEMES);

export function schemeOf(colormap: string): { name: string; isReversed: boolean } | undefined {
  const [, base, reversal] = /^(.*?)(_r)?$/s.exec(colormap.toLowerCase()) ?? [];
  if (!COLOUR_MAPS.includes(base)) return undefined;
  const [name, ownReversal] = SCHEMES[base as keyof typeof SCHEMES].split("_");
  return { name, isReversed: !reversal !== !ownReversal };
}
