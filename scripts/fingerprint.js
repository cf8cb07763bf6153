import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/**
 * @param {string} path a file or a folder, relative to the root
 * @returns {string[]}
 */
function filesUnder(path) {
  if (!statSync(join(root, path)).isDirectory()) return [path];
  return readdirSync(join(root, path))
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/**
 * A hash of names and contents. File times would mislead after a checkout.
 * @param {string[]} paths
 */
export function fingerprint(paths) {
  const hash = createHash("sha256");
  for (const file of paths.flatMap(filesUnder)) {
    if (!file.endsWith(".generated.ts")) hash.update(file).update(readFileSync(join(root, file)));
  }
  return hash.digest("hex");
}

/**
 * Remembers in `file` what the inputs of a build step were.
 * @param {string} file
 * @param {string[]} inputs
 */
function stamp(file, inputs) {
  const path = join(root, file);
  return {
    isCurrent: () => existsSync(path) && readFileSync(path, "utf8") === fingerprint(inputs),
    save() {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, fingerprint(inputs));
    },
  };
}

export const buildStamp = stamp("dist/.fingerprint", ["src", "workers", "scripts", "package.json"]);
