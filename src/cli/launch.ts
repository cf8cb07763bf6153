#!/usr/bin/env node
import { createRequire } from "node:module";

const words = process.argv.slice(2);
const solves = ["run", "resume", "ground-state"].includes(words[0]) && !words.includes("--help");
// The same code either way. The bundle starts sooner, but cannot load the plotting libraries, which are ES modules.
const { main }: typeof import("./main.js") = solves
  ? createRequire(import.meta.url)("./bundles/load.cjs").loadBundle("cli")
  : await import("./main.js");
await main({ solves });
