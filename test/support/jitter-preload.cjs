// Loaded first in each worker of a run under `withJitter`. It makes threads oversleep some of their barriers.
const { getEnvironmentData } = require("node:worker_threads");

const LONGEST_SLEEP_MS = 2;
const { bundle, seed, waits } = getEnvironmentData("jitter");
const { Team } = require(bundle);
const { barrier } = Team.prototype;
const neverWoken = new Int32Array(new SharedArrayBuffer(4));

let state;
function random(thread) {
  state ??= Math.imul(seed + 7919 * thread, 0x9e3779b1);
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return state / 2 ** 32;
}

Team.prototype.barrier = function (closing) {
  barrier.call(this, closing);
  // Ever more seldom, so that a run of thousands of barriers stays short.
  const chance = 1 / (3 + waits[this.thread]++ / 100);
  // After the barrier, so that the others run ahead into whatever no barrier guards.
  if (random(this.thread) < chance) Atomics.wait(neverWoken, 0, 0, LONGEST_SLEEP_MS * random(this.thread));
};
