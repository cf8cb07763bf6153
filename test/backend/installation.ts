// A fresh installation with nothing built, and stand-ins for a compiler. Its paths have spaces.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chooseBackend } from "../../src/backend/choose.js";
import { packagePath } from "../../src/installation.js";
import { shellQuote } from "../../src/shell.js";
import { start, temporaryFolder } from "../support/cli.js";
import { SOLITON, saveRunFile } from "../support/run-files.js";

export const WIDEST = await chooseBackend("auto");
export const ADDON_COUNT = Object.keys(WIDEST.addons ?? {}).length;

/** In a stand-in's script: gives the addon that the real compiler made of that source. */
export const COPY = 'cat "$built" >"$out"';

export function freshInstallation({ addons = {} } = WIDEST) {
  const folder = join(temporaryFolder(), "a folder");
  const at = (...names) => join(folder, ...names);
  for (const name of ["bin", "built", "home", "tmp"]) mkdirSync(at(name), { recursive: true });
  for (const name of ["dist", "package.json", "scripts/install.js"]) {
    cpSync(packagePath(name), at("psigrid", name), { recursive: true });
  }
  symlinkSync(packagePath("node_modules"), at("psigrid/node_modules"));
  for (const [name, addon] of Object.entries(addons)) symlinkSync(addon, at("built", name));
  saveRunFile(folder, SOLITON);
  const node = (args, env) =>
    start(process.execPath, args, {
      cwd: folder,
      env: { PATH: at("bin"), HOME: at("home"), TMPDIR: at("tmp"), ...env },
    });
  const startPsigrid = (args, env) => node([at("psigrid/dist/cli.js"), ...args, "--json"], env);
  let runs = 0;
  const startRun = (env, ...flags) => startPsigrid(["run", "run.toml", "--out", `${runs++}.h5`, ...flags], env);

  return {
    at,
    startRun,
    run: (env, ...flags) => startRun(env, ...flags).finished,
    psigrid: (args, env) => startPsigrid(args, env).finished,
    install: (env) => node([at("psigrid/scripts/install.js")], env).finished,
    /** The files in the installation's own cache. */
    cached: (cache = at("psigrid/.cache/native")) =>
      existsSync(cache) ? readdirSync(cache).map((name) => join(cache, name)) : [],
    /** The names of the programs that were asked for an addon, one for each time. */
    compilations: () => (existsSync(at("log")) ? readFileSync(at("log"), "utf8").trim().split("\n") : []),
    /** Puts on the PATH a program that runs the script `compile` when it is asked for an addon, and else `answer`. */
    addCompiler(name, compile = COPY, answer = "exit 0") {
      const script = `#!/bin/sh
PATH=${shellQuote(process.env.PATH)}
for word; do
  case $word in *.cpp) source=$word ;; esac
  out=$word
done
if [ -z "$source" ]; then ${answer}; fi
test -f "$source" || exit 1
built=${shellQuote(at("built"))}/$(basename "$source" .cpp)
echo ${shellQuote(name)} >>${shellQuote(at("log"))}
${compile}
`;
      writeFileSync(at("bin", name), script, { mode: 0o755 });
      return at("bin", name);
    },
  };
}
