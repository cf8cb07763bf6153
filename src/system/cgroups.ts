// The limits of a container, a service or a cluster's job. Node reads only the process's own group, if that, but the
// limit often stands on one above it: Slurm sets it on the job, and systemd on the slice.
import { readFileSync } from "node:fs";
import { posix } from "node:path";

/** Empty if there is no such file. */
function read(...parts: string[]): string {
  try {
    return readFileSync(posix.join(...parts), "utf8");
  } catch {
    return "";
  }
}

/** The kernel writes a space in a path as \040. */
const unescaped = (path: string): string =>
  path.replace(/\\([0-7]{3})/g, (_, code) => String.fromCharCode(Number.parseInt(code, 8)));

/** Each mount shows the groups from its `top` down. Version 2 lists no controllers. */
function mounts(root: string): { top: string; folder: string; controllers: string[] }[] {
  const lines = read(root, "proc/self/mountinfo").matchAll(/^\S+ \S+ \S+ (\S+) (\S+) .* - cgroup(2?) \S* (\S+)$/gm);
  return [...lines].map(([, top, folder, isUnified, options]) => ({
    top: unescaped(top),
    folder: posix.join(root, unescaped(folder)),
    controllers: isUnified ? [""] : options.split(","),
  }));
}

/** The folders of the process's groups that may hold the controller's files, and of all that can be seen above them. */
function groupFolders(root: string, controller: string): string[] {
  const groups = [...read(root, "proc/self/cgroup").matchAll(/^\d+:([^:\n]*):(\/.*)$/gm)];
  return mounts(root).flatMap(({ top, folder, controllers }) => {
    const name = [controller, ""].find((each) => controllers.includes(each));
    const path = groups.find(([, names]) => name !== undefined && names.split(",").includes(name))?.[2];
    if (path === undefined) return [];
    const steps = posix.relative(top, path).split("/").filter(Boolean);
    if (steps[0] === "..") return [];
    return [folder, ...steps.map((_, depth) => posix.join(folder, ...steps.slice(0, depth + 1)))];
  });
}

/** No limit is written as "max" or -1. */
const least = (limits: number[]): number => Math.min(...limits.filter((limit) => limit > 0));

/** In cores, perhaps with a fraction. Infinity if there is none. */
export function cpuQuota(root = "/"): number {
  return least(
    groupFolders(root, "cpu").map((folder) => {
      const both =
        read(folder, "cpu.max") || `${read(folder, "cpu.cfs_quota_us")} ${read(folder, "cpu.cfs_period_us")}`;
      const [quota, period] = both.split(" ").map(Number);
      return quota / period;
    }),
  );
}

/** In bytes. Infinity, or more than any machine has, if there is none. */
export function memoryQuota(root = "/"): number {
  const files = ["memory.max", "memory.high", "memory.limit_in_bytes"];
  return least(groupFolders(root, "memory").flatMap((folder) => files.map((file) => Number(read(folder, file)))));
}
