import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test, vi } from "vitest";
import { availableCores } from "../../src/system/cores.js";
import { machineBytes } from "../../src/system/machine-memory.js";
import { temporaryFolder } from "../support/cli.js";

const { cpuQuota, memoryQuota } = await vi.importActual("../../src/system/cgroups.js");
vi.mock("../../src/system/cgroups.js", () => ({ cpuQuota: () => 0.5, memoryQuota: () => 12345 }));

/** The quotas on a machine with these groups, mounts and files under /sys/fs/cgroup. */
function quotasOf(groups, mounts, files) {
  const root = temporaryFolder();
  const mountinfo = mounts.map(
    ([top, folder, type, options], id) =>
      `${30 + id} 22 0:${id} ${top} /sys/fs/cgroup${folder} rw,nosuid shared:9 - ${type} ${type} ${options}`,
  );
  const all = [
    ["proc/self/cgroup", groups.join("\n")],
    ["proc/self/mountinfo", ["22 1 8:1 / / rw - ext4 /dev/sda1 rw", ...mountinfo].join("\n")],
    ...Object.entries(files).map(([name, text]) => [`sys/fs/cgroup/${name}`, text]),
  ];
  for (const [name, text] of all) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), `${text}\n`);
  }
  return [cpuQuota(root), memoryQuota(root)];
}

const UNIFIED = [["/", "", "cgroup2", "rw,nsdelegate"]];
const separate = (top) => [
  [top, "/cpuset", "cgroup", "rw,cpuset"],
  [top, "/cpu,cpuacct", "cgroup", "rw,cpu,cpuacct"],
  [top, "/memory", "cgroup", "rw,memory"],
  ["/", "/unified", "cgroup2", "rw"],
];
const groupsAt = (path) => ["5:cpuset:/", `4:cpu,cpuacct:${path}`, `3:memory:${path}`, "1:name=systemd:/", "0::/"];
const quotaIn = (path, quota) => ({
  [`cpu,cpuacct${path}/cpu.cfs_quota_us`]: quota,
  [`cpu,cpuacct${path}/cpu.cfs_period_us`]: 100000,
});

test("under version 2, the least limit from the process's group up counts", () => {
  const files = {
    "slurm/cpu.max": "800000 100000",
    "slurm/job_7/cpu.max": "125000 50000",
    "slurm/job_7/memory.max": 4e9,
    "slurm/job_7/task_0/cpu.max": "max 100000",
    "slurm/job_7/task_0/memory.max": "max",
    "slurm/job_8/cpu.max": "1000 100000",
  };
  expect(quotasOf(["0::/slurm/job_7/task_0"], UNIFIED, files)).toEqual([2.5, 4e9]);
  expect(quotasOf(["0::/"], UNIFIED, { "cpu.max": "200000 100000", "memory.high": 1e9 })).toEqual([2, 1e9]);
});

test("and under version 1", () => {
  const files = {
    ...quotaIn("", -1),
    ...quotaIn("/slurm/job_7", 300000),
    ...quotaIn("/slurm/job_7/task_0", -1),
    "memory/slurm/job_7/memory.limit_in_bytes": 2e9,
    "memory/slurm/job_7/task_0/memory.limit_in_bytes": "9223372036854771712",
  };
  expect(quotasOf(groupsAt("/slurm/job_7/task_0"), separate("/"), files)).toEqual([3, 2e9]);
});

test("a container's mounts begin at its own group", () => {
  const files = { ...quotaIn("", 150000), ...quotaIn("/inner", 50000), "memory/memory.limit_in_bytes": 1e9 };
  const mounts = separate("/docker/a\\040b");
  expect(quotasOf(groupsAt("/docker/a b"), mounts, files)).toEqual([1.5, 1e9]);
  expect(quotasOf(groupsAt("/docker/a b/inner"), mounts, files)).toEqual([0.5, 1e9]);
  expect(quotasOf(groupsAt("/docker/other"), mounts, files)).toEqual([Infinity, Infinity]);
});

test("without cgroups there is no quota", () => {
  expect([cpuQuota(temporaryFolder()), memoryQuota(temporaryFolder())]).toEqual([Infinity, Infinity]);
});

test("the quotas bound the cores and the memory", () => {
  expect([availableCores(), machineBytes()]).toEqual([1, 12345]);
});
