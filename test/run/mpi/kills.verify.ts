import { expect, test } from "vitest";
import { killRanksAndResume } from "./kills.js";

test("after kill -9 of a random rank at 20 moments, the result opens and resumes on other ranks bit for bit", async (context) => {
  const kills = await killRanksAndResume(context, 20, [2, 3, 5]);
  console.table(kills);
  expect(kills.filter(({ whole }) => !whole).length).toBeGreaterThan(15);
  expect(new Set(kills.map(({ victim }) => victim === 0))).toEqual(new Set([true, false]));
});
