import { expect, test } from "vitest";
import { BACKENDS_HERE } from "../support/backends.js";
import { killAndResume } from "./real-run.js";

test("after kill -9 at 200 moments, across the back ends, the result opens and resumes bit for bit", async (context) => {
  const kills = await killAndResume(context, 200, 2, BACKENDS_HERE);
  const unfinished = kills.filter(({ whole }) => !whole);
  const count = (key, value) => unfinished.filter((kill) => kill[key] === value).length;
  const tally = (key, values) => values.map((value) => `${value} ${count(key, value)}`).join(", ");
  console.log(
    `kills of unfinished results: ${tally("backend", BACKENDS_HERE)}; ${tally("command", ["run", "resume"])}`,
  );
  for (const backend of BACKENDS_HERE) expect(count("backend", backend)).toBeGreaterThan(20);
});
