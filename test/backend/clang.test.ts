import { test } from "vitest";
import { backendsHere } from "../../src/backend/processor.js";
import { SAMPLED_CASES } from "../schemes/cases.js";
import { expectSameFromClang } from "./clang.js";

test("the widest addons from clang++ give WebAssembly's bits", { timeout: 600_000 }, (context) =>
  expectSameFromClang(context, backendsHere()[0], SAMPLED_CASES),
);
