// Two hosts, as network namespaces of the test's own with a cable between them. Each has its own name and shared memory.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { CLI, start, temporaryFolder } from "../../support/cli.js";
import { findProgram, need } from "../../support/tools.js";
import { expectSameAs, LOOPBACK, needMpi, plainRun } from "./job.js";
import { CONDENSATE, PROBLEMS } from "./problems.js";

const ADDRESSES = ["192.0.2.1", "192.0.2.2"];

function startHosts(context) {
  needMpi(context);
  need(context, process.getuid() === 0 && findProgram("ip") && findProgram("unshare"), "root, iproute2 and unshare");
  const names = ["first", "second"].map((name) => `psigrid-${process.pid}-${name}`);
  const ip = (...args) => execFileSync("ip", args, { encoding: "utf8" });
  for (const name of names) ip("netns", "add", name);
  onTestFinished(() => {
    for (const name of names) spawnSync("ip", ["netns", "delete", name]);
  });
  ip("-n", names[0], "link", "add", "cable", "type", "veth", "peer", "name", "cable", "netns", names[1]);
  for (const [index, name] of names.entries()) {
    ip("-n", name, "address", "add", `${ADDRESSES[index]}/24`, "dev", "cable");
    for (const device of ["lo", "cable"]) ip("-n", name, "link", "set", device, "up");
  }

  // Stands in for ssh.
  const login = join(temporaryFolder(), "login");
  const script = `#!/bin/sh
[ "$1" = ${ADDRESSES[0]} ] && name=first || name=second
shift
[ $name = second ] && [ -n "$UNSHARED" ] && own='mount -t tmpfs tmpfs "$UNSHARED" &&'
exec ip netns exec psigrid-${process.pid}-$name unshare --uts --mount sh -c "hostname $name && mount -t tmpfs tmpfs /dev/shm && $own $*"
`;
  writeFileSync(login, script, { mode: 0o755 });
  const network = {
    btl: "self,vader,tcp",
    btl_tcp_if_include: "cable",
    oob_tcp_if_include: "cable",
    plm_rsh_agent: login,
  };
  const settings = Object.entries(network).map(([name, value]) => [`OMPI_MCA_${name}`, value]);

  return {
    /** With so many ranks on each host. */
    psigrid(slots, words, { cwd, env }) {
      const hosts = ADDRESSES.map((address, index) => `${address}:${slots[index]}`).join();
      const args = ["mpirun", "--bind-to", "none", "--host", hosts, process.execPath, CLI, ...words, "--mpi"];
      const all = { ...process.env, ...LOOPBACK, ...Object.fromEntries(settings), ...env };
      const { child, finished } = start(login, [ADDRESSES[0], "exec", ...args], { cwd, env: all });
      onTestFinished(() => void child.kill());
      return finished;
    },
    bytesSent: () => JSON.parse(ip("-n", names[1], "-json", "-stats", "link", "show", "cable"))[0].stats64.tx.bytes,
  };
}

test.for(Object.keys(PROBLEMS))("two hosts give the plain run's bits: %s", async (name, context) => {
  const hosts = startHosts(context);
  const plain = await plainRun(PROBLEMS[name]);
  const words = ["run", plain.file, "--out", "hosts.h5", "--json", "--threads", "2"];
  await expectSameAs(plain, await hosts.psigrid([2, 1], words, plain), "hosts.h5", { ranks: 3 });
});

test("a run that two hosts have stopped goes on with other ranks, and its slabs cross the cable", async (context) => {
  const hosts = startHosts(context);
  const plain = await plainRun(CONDENSATE);
  const stopped = await hosts.psigrid([1, 1], ["run", plain.file, "--out", "hosts.h5", "--max-time", "1ms"], plain);
  expect(stopped.code, stopped.stderr).toBe(75);
  await expectSameAs(plain, await hosts.psigrid([1, 2], ["resume", "hosts.h5", "--json"], plain), "hosts.h5", {
    ranks: 3,
  });
  expect(hosts.bytesSent()).toBeGreaterThan((CONDENSATE.time.steps * 44 * 22 * 47 * 16) / 4);
});

test("a folder that the hosts do not share is refused, and the result that is there stays", async (context) => {
  const hosts = startHosts(context);
  const { cwd, file } = await plainRun({ ...CONDENSATE, time: { end: 0.01, steps: 2 } });
  const folder = join(cwd, "local");
  mkdirSync(folder);
  writeFileSync(join(folder, "run.h5"), "precious");
  const words = ["run", file, "--out", "local/run.h5", "--force"];
  const { code, stderr } = await hosts.psigrid([1, 1], words, { cwd, env: { UNSHARED: folder } });
  expect({ code, stderr }).toMatchObject({ code: 2, stderr: expect.stringContaining("rank 1 does not see") });
  expect(readdirSync(folder)).toEqual(["run.h5"]);
});
