import { WASM } from "../../backend/backend.js";
import { COMPLEX_BYTES } from "../../fields/field.js";
import { startAlone } from "../../parallel/team.js";
import type { PeriodicInterpolator } from "../../problem/input/resample.js";
import { createLineTransform } from "./line.js";

/** The trigonometric polynomial through a line's values, at other points. It works on the calling thread. */
export const periodicInterpolator: PeriodicInterpolator = (from, to, shift) => {
  const { team, lines } = startAlone(WASM, (team) => ({
    lines: [from, to].map((intervals) => ({
      fft: createLineTransform(team, { intervals, boundary: "periodic" }),
      address: team.allocate((intervals + 2) * COMPLEX_BYTES),
    })),
  }));
  const [given, found] = lines.map(({ fft, address }) => team.doubles(address, 2 * fft.points));
  const wrapped = (mode: number): number => ((mode % to) + to) % to;
  const positions = new Uint32Array(to);
  for (let position = 0; position < to; position++) positions[wrapped(lines[1].fft.mode(position))] = position;
  // The highest mode of an even length is a cosine. A mode that the new points cannot hold adds to the one that it looks like.
  const moves = Array.from({ length: from }, (_, position) => {
    const mode = lines[0].fft.mode(position);
    const modes = 2 * mode === -from ? [mode, -mode] : [mode];
    return modes.map((each) => {
      const [angle, size] = [2 * Math.PI * ((each * shift) % 1), 1 / (from * modes.length)];
      return {
        source: 2 * position,
        target: 2 * positions[wrapped(each)],
        re: size * Math.cos(angle),
        im: size * Math.sin(angle),
      };
    });
  }).flat();

  return (values, samples) => {
    given.set(samples);
    lines[0].fft.forward(lines[0].address, lines[0].address);
    found.fill(0);
    for (const { source, target, re, im } of moves) {
      found[target] += re * given[source] - im * given[source + 1];
      found[target + 1] += re * given[source + 1] + im * given[source];
    }
    lines[1].fft.inverse(lines[1].address, lines[1].address);
    values.set(found);
  };
};
