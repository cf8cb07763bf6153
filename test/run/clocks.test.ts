import { describe, expect, test } from "vitest";
import { adaptiveClock } from "../../src/run/clocks/adaptive.js";
import { tidyTime } from "../../src/run/clocks/clock.js";
import { extendFixedTime, fixedClock } from "../../src/run/clocks/fixed.js";

function snapshotTimes(clock, position) {
  const times = clock.isSnapshotDue() ? [position.t] : [];
  while (!clock.isFinished()) {
    clock.tick();
    if (clock.isSnapshotDue()) times.push(tidyTime(position.t));
  }
  return times;
}

describe("fixed steps", () => {
  function timesFor(end, steps, snapshotSpacing) {
    const position = { step: 0, t: 0 };
    const time = { kind: "fixed", start: 0, end, steps, dt: end / steps };
    return snapshotTimes(fixedClock(position, time, { snapshotSpacing }, { step() {} }), position);
  }

  test("dt = 0.001 with every = 0.1 gives the 3001 times as typed", () => {
    expect(timesFor(300, 300_000, 0.1)).toEqual(Array.from({ length: 3001 }, (_, index) => index / 10));
  });

  test("a snapshot falls on the nearest step, once, and the end is always stored", () => {
    expect(timesFor(1, 10, 0.26)).toEqual([0, 0.3, 0.5, 0.8, 1]);
    expect(timesFor(1, 4, 0.1)).toEqual([0, 0.25, 0.5, 0.75, 1]);
    expect(timesFor(1, 10, 5)).toEqual([0, 1]);
  });

  test("a new end keeps the step", () => {
    const time = { kind: "fixed", start: 0, end: 1, steps: 10, dt: 0.1 };
    expect(extendFixedTime(time, 1.7)).toEqual({ ...time, end: 1.7, steps: 17 });
    expect(extendFixedTime(time, 1.72)).toEqual({ ...time, end: 1.8, steps: 18 });
  });
});

describe("adaptive steps", () => {
  function runWith(errorOf, end = 1, position = { step: 0, t: 0 }) {
    const accepted = [];
    let tried;
    const advance = {
      errorOrder: 3,
      attempt(t, dt) {
        tried = { dt, error: errorOf(t, dt) };
        return tried.error;
      },
      accept: () => accepted.push(tried),
    };
    const clock = adaptiveClock(position, { start: 0, end, tolerance: 1e-6 }, { snapshotSpacing: 0.3 }, advance);
    return { times: snapshotTimes(clock, position), accepted, position };
  }

  test("they keep to the tolerance through a sudden change, waste little, and land on the snapshot times", () => {
    const { times, accepted, position } = runWith((t, dt) => (t < 0.5 ? 1 : 1000) * dt ** 3);
    expect(times).toEqual([0, 0.3, 0.6, 0.9, 1]);
    expect(Math.max(...accepted.map(({ error }) => error))).toBeLessThanOrEqual(1e-6);
    expect(accepted.reduce((sum, { dt }) => sum + dt, 0)).toBeCloseTo(1, 12);
    // Steps right at the tolerance would number 50 + 500.
    expect(position.step + position.rejected).toBeLessThan(1.2 * 550);
  });

  test("a zero estimate lets the step grow", () => {
    const { times, position } = runWith(() => 0);
    expect(times).toEqual([0, 0.3, 0.6, 0.9, 1]);
    expect(position.step).toBeLessThan(12);
  });

  test("an extended run goes on with the regular times", () => {
    expect(runWith(() => 0, 1.6, runWith(() => 0).position).times).toEqual([1.2, 1.5, 1.6]);
  });

  test("an estimate that never falls ends the run", () => {
    expect(() => runWith(() => Number.NaN)).toThrow(/the step shrank/);
  });
});
