import { writeFileSync } from "node:fs";
import { afterAll } from "vitest";
import { packagePath } from "../../src/installation.js";
import { verificationPage } from "./page.js";
import { loadPapers, testRows } from "./runner.js";

const papers = await loadPapers();
const outcomes = testRows(papers, () => true);

afterAll(() => {
  // A filtered or broken run must not leave a page with holes.
  if (!papers.every(({ rows }) => rows.every((row) => outcomes.has(row)))) return;
  writeFileSync(packagePath("docs/verification.md"), verificationPage(papers, outcomes));
});
