import { execFileSync } from "node:child_process";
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
  const page = packagePath("docs/verification.md");
  writeFileSync(page, verificationPage(papers, outcomes));
  execFileSync(process.execPath, [packagePath("node_modules/@biomejs/biome/bin/biome"), "format", "--write", page], {
    cwd: packagePath("."),
  });
});
