import { test } from "vitest";
import { expectWallsIgnored, wallCases } from "./zero-walls.js";

test.each(await wallCases())("values on zero walls do not count: $name", expectWallsIgnored);
