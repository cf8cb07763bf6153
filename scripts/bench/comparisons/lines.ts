// Steps in 1D.
import { against, type Comparison, onOneAndTwo, speedUp } from "../harness.js";
import { soliton } from "../problems.js";
import { perStep, released } from "../subjects.js";

export async function lines(): Promise<Comparison> {
  const split = (points: number) => soliton(points, "split-step", 1000);
  // A line of 1024 points takes one thread, whatever is asked. One of 8192 takes one by default, and two if asked.
  const sizes = [
    { name: "1024 points", points: 1024, counts: [1] },
    { name: "8192 points", points: 8192, counts: [1, 2] },
    { name: "2^20 points", points: 2 ** 20, counts: [1, 2] },
  ].flatMap(({ name, points, counts }) =>
    counts.map((threads) => ({
      points,
      threads,
      now: `${name}, ${threads}`,
      before: `${name} in release 0.1.0, ${threads}`,
    })),
  );
  const subjects = sizes.map(({ points, threads, now, before }) => ({
    [now]: perStep(split(points), { threads }),
    [before]: released((root) => perStep(split(points), { root, threads })),
  }));
  return {
    subjects: {
      ...Object.assign({}, ...subjects),
      ...onOneAndTwo("crank-nicolson", (threads) => perStep(soliton(2 ** 20, "crank-nicolson", 1000), { threads })),
    },
    ratios: [
      ...sizes.map(({ now, before }) => against(now, before, 0.5)),
      speedUp("2^20 points", 1.5),
      speedUp("crank-nicolson", 1.5),
    ],
  };
}
