import { median, spread } from "../../src/studies/statistics.js";

/** Something to time. It gives one figure in seconds per call. */
export type Subject = () => Promise<number>;

const closers: (() => unknown)[] = [];

/** Subjects stay alive between their turns, so that turns can be short. This ends one with its comparison. */
export function closeLater(close: () => unknown): void {
  closers.push(close);
}

interface Target {
  label: string;
  atMost?: number;
  atLeast?: number;
}

export interface Ratio extends Target {
  of: string;
  /** Without it, the figure is in seconds. */
  to?: string;
  factor?: number;
}

/** What is counted, or measured in another way than by turns. It has no value if that cannot be done here. */
export interface Figure extends Target {
  value: number | undefined;
}

/** Subjects that are timed in turn, and the ratios of their medians. */
export interface Comparison {
  /** A subject is undefined if its program or back end cannot be had here. */
  subjects: Record<string, Subject | undefined>;
  ratios: Ratio[];
  /** Called after the turns. */
  figures?(): Promise<Figure[]>;
  /** What was confirmed about the answers. */
  checks?: string[];
  /** A turn takes seconds, so there are a third as many. */
  isSlow?: boolean;
}

export interface Outcome {
  seconds: Record<string, { median: number; spread: number }>;
  ratios: (Target & { value: number | null; met: boolean | null })[];
  checks: string[];
}

/** Interleaves the subjects, so that a change in the machine's load falls on all alike. */
export async function runComparison(
  { subjects, ratios, figures, checks = [], isSlow }: Comparison,
  repeats: number,
): Promise<Outcome> {
  const samples: Record<string, number[]> = {};
  // The first turn is a warm-up.
  for (let repeat = 0; repeat <= Math.ceil(isSlow ? repeats / 3 : repeats); repeat++) {
    for (const [name, subject] of Object.entries(subjects)) {
      const seconds = await subject?.();
      if (seconds !== undefined && repeat > 0) samples[name] = [...(samples[name] ?? []), seconds];
    }
  }
  for (const close of closers.splice(0)) await close();
  const seconds = Object.fromEntries(
    Object.entries(samples).map(([name, times]) => [name, { median: median(times), spread: spread(times) }]),
  );
  const timed = ratios.map((ratio): Figure => {
    const { of, to, factor = 1 } = ratio;
    if (![of, to ?? of].every((name) => name in subjects)) throw new Error(`"${ratio.label}" names an unknown subject`);
    return { ...ratio, value: (factor * seconds[of]?.median) / (to === undefined ? 1 : seconds[to]?.median) };
  });
  return {
    seconds,
    checks,
    ratios: [...timed, ...((await figures?.()) ?? [])].map((figure) => {
      const { value = Number.NaN, atMost = Infinity, atLeast = 0 } = figure;
      return Number.isNaN(value)
        ? { ...figure, value: null, met: null }
        : { ...figure, value, met: value <= atMost && value >= atLeast };
    }),
  };
}

/** Subjects named "NAME, 1" and "NAME, 2", by their threads. */
export function onOneAndTwo(name: string, subject: (threads: number) => Subject | undefined): Comparison["subjects"] {
  return { [`${name}, 1`]: subject(1), [`${name}, 2`]: subject(2) };
}

export function speedUp(name: string, atLeast?: number): Ratio {
  return { label: `${name}: 2 threads against 1`, of: `${name}, 1`, to: `${name}, 2`, atLeast };
}

export function against(of: string, to: string, atMost?: number): Ratio {
  return { label: `${of} against ${to}`, of, to, atMost };
}
