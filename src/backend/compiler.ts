// Finds the compilers, and runs programs that may be broken in any way.
import { spawn } from "node:child_process";
import { realpathSync, statSync } from "node:fs";
import { delimiter, join, sep } from "node:path";
import { messageOf } from "../errors.js";

export interface Compiler {
  /** The program and its first arguments. */
  command: readonly string[];
  /** Changes when the program is replaced. */
  identity: string;
}

/** The user stopped the program, so it is not to blame. */
export class Interrupted extends Error {}

class HungUp extends Interrupted {}

const USUAL_NAMES = ["g++", "clang++", "c++"];
const MOST_COMPLAINT = 10_000;

function fileIdentity(path: string): string | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() ? `${realpathSync(path)} ${stats.size} ${stats.mtimeMs}` : undefined;
  } catch {
    return undefined;
  }
}

function programIdentity(program: string): string | undefined {
  if (program.includes(sep)) return fileIdentity(program);
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.map((folder) => fileIdentity(join(folder, program))).find(Boolean);
}

/** As make takes it, "ccache g++", with quotes around a path that has spaces. A path alone needs none. */
function wordsOf(command: string): string[] {
  if (programIdentity(command)) return [command];
  const words = command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** The value of CXX, if it has one. */
export function namedCompiler(): string | undefined {
  return process.env.CXX?.trim() || undefined;
}

/** That of CXX alone, or else the usual ones on the PATH, each once. */
export function findCompilers(): Compiler[] {
  const named = namedCompiler();
  const found = new Map<string, Compiler>();
  for (const command of named ? [wordsOf(named)] : USUAL_NAMES.map((name) => [name])) {
    const identity = programIdentity(command[0]);
    if (identity && !found.has(identity)) found.set(identity, { command, identity });
  }
  return [...found.values()];
}

/** That of MPICC, or else mpicc. */
export function findMpiCompiler(): Compiler | undefined {
  const command = wordsOf(process.env.MPICC?.trim() || "mpicc");
  const identity = programIdentity(command[0]);
  return identity ? { command, identity: `${command.join(" ")} ${identity}` } : undefined;
}

function tellingLine(complaint: string): string | undefined {
  const lines = complaint.split("\n").filter((line) => line.trim() !== "");
  const line = lines.find((each) => /error/i.test(each)) ?? lines[0];
  return line
    ?.replace(/\p{Cc}/gu, " ")
    .trim()
    .slice(0, 300);
}

/** Rejects with the cause, in one line, if the program fails or takes over `seconds`. */
export function runProgram(command: readonly string[], seconds: number): Promise<void> {
  // A logout reaches the program even under nohup, since Node does not pass on that SIGHUP is ignored.
  return runOnce(command, seconds).catch((error) =>
    error instanceof HungUp ? runOnce(command, seconds) : Promise.reject(error),
  );
}

function runOnce([program, ...args]: readonly string[], seconds: number): Promise<void> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { stdio: ["ignore", "ignore", "pipe"] });
    let complaint = "";
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      if (complaint.length < MOST_COMPLAINT) complaint += text;
    });
    let waited = 0;
    // Counted in ticks, so that the time for which a job is suspended does not count.
    const ticking = setInterval(() => {
      if (++waited < seconds) return;
      child.kill("SIGKILL");
      settle(new Error(`it did not finish in ${seconds} s`));
    }, 1000);
    function settle(error?: Error): void {
      clearInterval(ticking);
      // A program that this one started may still hold the pipe.
      child.stderr.destroy();
      if (error) reject(error);
      else resolve();
    }
    child.on("error", (error) => settle(new Error(messageOf(error))));
    child.on("exit", (code, signal) => {
      if (code === 0) settle();
      else if (signal === "SIGHUP") settle(new HungUp("it was interrupted"));
      else if (signal === "SIGINT" || signal === "SIGTERM") settle(new Interrupted("it was interrupted"));
    });
    child.on("close", (code, signal) =>
      settle(new Error(tellingLine(complaint) ?? `it ended with ${signal ?? `code ${code}`}`)),
    );
  });
}
