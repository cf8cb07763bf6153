import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The full path of a program on the PATH, if there is one. */
export function findProgram(name) {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
}

/** A Python that has the modules, if there is one. */
export function findPython(...modules) {
  const probe = `import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, ${JSON.stringify(modules)})))`;
  return ["/usr/bin/python3", "python3"].find((python) => spawnSync(python, ["-c", probe]).status === 0);
}

/** Call it first in a test, with the test's context. Without the tool the test is skipped visibly, but CI fails. */
export function need(context, tool, description) {
  if (tool) return tool;
  if (process.env.PSIGRID_REQUIRE_TOOLS) throw new Error(`CI must have ${description}`);
  return context.skip(`needs ${description}`);
}
