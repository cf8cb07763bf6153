import type { Comparison } from "../harness.js";
import { timeToAccuracy } from "./accuracy.js";
import { adi, poisson, solvers } from "./implicit.js";
import { fibre, spinOrbit } from "./interaction-picture.js";
import { vortexLattice } from "./lattice.js";
import { lines } from "./lines.js";
import { barriers, manyThreads, ranks } from "./many-cores.js";
import { againstPeers, generalTerms, largeGrids, variations } from "./split-step.js";
import { observables, shortLargeRun, snapshots, startUp } from "./whole-runs.js";

/** The groups, by the names that `npm run bench` takes. */
export const COMPARISONS: Record<string, () => Promise<Comparison>> = {
  "split-256": () => againstPeers(256, { threads: 1, steps: 200, scipySteps: 20 }),
  "split-1024": () => againstPeers(1024, { threads: 2, steps: 16, scipySteps: 2 }),
  "split-4096": () => againstPeers(4096, { threads: 2, steps: 2, scipySteps: 1 }),
  "large-grids": largeGrids,
  variations,
  "split-terms": generalTerms,
  lines,
  adi,
  solvers,
  poisson,
  "vortex-lattice": vortexLattice,
  xmds2: timeToAccuracy,
  supercontinuum: fibre,
  "spin-orbit": spinOrbit,
  "short-3d-run": shortLargeRun,
  snapshots,
  observables,
  "start-up": startUp,
  ranks,
  barriers,
  "many-threads": manyThreads,
};
