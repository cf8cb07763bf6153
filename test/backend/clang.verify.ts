import { test } from "vitest";
import { backendsHere } from "../../src/backend/processor.js";
import { expectSameFromClang } from "./clang.js";

const native = backendsHere().filter((name) => name !== "wasm");

test.for(native)("%s from clang++ gives WebAssembly's bits", (name, context) => expectSameFromClang(context, name));
