import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { inputError, messageOf, systemError } from "../../errors.js";

/** These filter what squeue lists, send a question to another cluster than the job's, or keep sbatch from returning. */
const MISLEADING = {
  sbatch: /^SBATCH_WAIT$/,
  squeue: /^(SQUEUE_|SLURM_CLUSTERS$)/,
  scontrol: /^(SCONTROL_|SLURM_CLUSTERS$)/,
};

export function isSlurmInstalled(): boolean {
  return (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, "sbatch")));
}

export function requireSlurm(): void {
  if (isSlurmInstalled()) return;
  throw inputError(
    "--slurm",
    "Slurm's sbatch is not on the PATH. Run this on a cluster's login node, print the script with --dry-run, or leave out --slurm to run here.",
  );
}

/** Returns what the program prints. With no `cluster`, it asks the local one. */
export async function callSlurm(
  program: keyof typeof MISLEADING,
  words: readonly string[],
  { cluster, timeout }: { cluster?: string; timeout?: number } = {},
): Promise<string> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !MISLEADING[program].test(name)));
  const all = cluster ? [`--clusters=${cluster}`, ...words] : words;
  try {
    return (await promisify(execFile)(program, all, { env, timeout, maxBuffer: Infinity })).stdout.trim();
  } catch (error) {
    throw systemError(`${program} failed: ${(error as { stderr?: string }).stderr?.trim() || messageOf(error)}`);
  }
}
