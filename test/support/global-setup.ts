import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Gives a folder to the modules that outlive a test file, and removes it when all have run. */
export default function setUp() {
  const folder = mkdtempSync(join(tmpdir(), "psigrid-tests-"));
  process.env.PSIGRID_TEST_FOLDER = folder;
  return () => rmSync(folder, { recursive: true });
}
