// Loaded first in each worker of a recorded team. At every barrier it logs the step, the thread's CPU time since the last
// barrier, and that of the closing if this thread ran it.
const { getEnvironmentData } = require("node:worker_threads");

/** @type {{ bundle: string, clock: string, logs: Float64Array[] } | undefined} */
const recording = /** @type {any} */ (getEnvironmentData("recording"));
if (recording) {
  const addon = { exports: { seconds: () => 0 } };
  process.dlopen(addon, recording.clock);
  const { seconds } = addon.exports;
  const { prototype } = /** @type {any} */ (require(recording.bundle)).Team;
  const { barrier, phase } = prototype;
  let [step, count, since] = [0, 0, seconds()];

  Object.defineProperty(prototype, "takesOver", { value: false });

  /** @param {string} name */
  prototype.phase = function (name) {
    if (name === "other") step++;
    phase.call(this, name);
  };

  /** @param {() => void} [closing] */
  prototype.barrier = function (closing) {
    // The leader's team of one has no barriers.
    if (this.size === 1) return barrier.call(this, closing);
    const work = seconds() - since;
    let alone = 0;
    const timed = () => {
      const began = seconds();
      closing?.();
      alone = seconds() - began;
    };
    barrier.call(this, closing && timed);
    recording.logs[this.thread].set([step, work, alone], 3 * count++);
    since = seconds();
  };
}
