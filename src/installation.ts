import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

function findRoot(folder: string): string {
  if (existsSync(join(folder, "package.json")) || dirname(folder) === folder) return folder;
  return findRoot(dirname(folder));
}

// Searched for, because this module runs both from src/ (in tests) and from a bundle in dist/.
const root = findRoot(dirname(fileURLToPath(import.meta.url)));

/** The path of a file that ships with the package, such as `dist/workers/writer.cjs`. */
export function packagePath(relative: string): string {
  return join(root, relative);
}

export const VERSION: string = JSON.parse(readFileSync(packagePath("package.json"), "utf8")).version;
