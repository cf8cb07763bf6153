import { test } from "vitest";
import { backendsHere } from "../../src/backend/processor.js";
import { expectSameFromClang } from "./clang.js";

// clang.test.ts has the widest.
const narrower = backendsHere()
  .slice(1)
  .filter((name) => name !== "wasm");

test.for(narrower)("%s from clang++ gives WebAssembly's bits", (name, context) => expectSameFromClang(context, name));
