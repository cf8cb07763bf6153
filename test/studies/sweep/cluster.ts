// A one-node Slurm of the test's own: its own key, state and ports, all on loopback. Its arrays hold two tasks.
import { spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmodSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname, userInfo } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { temporaryFolder, until } from "../../support/cli.js";
import { findProgram, need } from "../../support/tools.js";

const PROGRAMS = ["munged", "slurmctld", "slurmd", "sbatch", "squeue", "scontrol", "scancel", "sinfo"];

/** Slurm listens either everywhere or on the address of the host's name. */
function hostNameIsLoopback() {
  const entries = readFileSync("/etc/hosts", "utf8").split("\n");
  const named = entries
    .map((line) => line.split("#")[0].trim().split(/\s+/))
    .find((words) => words.includes(hostname()));
  return named?.[0].startsWith("127.") && named[0];
}

async function freePorts(address, count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, address));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

function listensOnLoopbackOnly(port) {
  const suffix = `:${port.toString(16).toUpperCase().padStart(4, "0")}`;
  const sockets = readFileSync("/proc/net/tcp", "utf8")
    .split("\n")
    .map((line) => line.trim().split(/\s+/));
  const listening = sockets.filter(([, local, , state]) => state === "0A" && local.endsWith(suffix));
  return listening.length > 0 && listening.every(([, local]) => local.endsWith(`7F${suffix}`));
}

/** Gives the environment for Slurm's commands, and `slurm(program, ...args)`, which returns what one prints. */
export async function startCluster(context) {
  need(context, PROGRAMS.every(findProgram), "Slurm and munge on the PATH");
  need(context, process.getuid() === 0, "root, to start Slurm");
  const address = need(context, hostNameIsLoopback(), "a host name that /etc/hosts maps to loopback");
  const folder = temporaryFolder();
  chmodSync(folder, 0o755);
  const at = (name) => join(folder, name);
  const [controllerPort, nodePort] = await freePorts(address, 2);
  writeFileSync(at("munge.key"), randomBytes(128), { mode: 0o600 });
  writeFileSync(
    at("slurm.conf"),
    `ClusterName=test
SlurmctldHost=${hostname().split(".")[0]}(${address})
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=${at("munge.socket")},cred_expire=5
SlurmUser=${userInfo().username}
StateSaveLocation=${at("state")}
SlurmdSpoolDir=${at("spool")}
SlurmctldPidFile=${at("slurmctld.pid")}
SlurmdPidFile=${at("slurmd.pid")}
SlurmctldLogFile=${at("slurmctld.log")}
SlurmdLogFile=${at("slurmd.log")}
PlugStackConfig=${at("none")}
MailProg=/bin/true
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
MaxArraySize=2
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node NodeHostname=${hostname().split(".")[0]} NodeAddr=${address} CPUs=4
PartitionName=other Nodes=node Default=YES State=DOWN
PartitionName=work Nodes=node
`,
  );
  const outside = Object.entries(process.env).filter(([name]) => !/^S(LURM|BATCH|QUEUE|CONTROL|CANCEL)_/.test(name));
  const env = { ...Object.fromEntries(outside), SLURM_CONF: at("slurm.conf") };
  const slurm = (program, ...args) => spawnSync(program, args, { env, encoding: "utf8" }).stdout.trim();

  const daemons = [];
  const startDaemon = (program, ...args) => {
    const daemon = spawn(program, args, { env, cwd: folder, stdio: "ignore" });
    daemons.unshift({ daemon, ended: once(daemon, "exit") });
  };
  onTestFinished(async () => {
    slurm("scancel", "--partition=work");
    await until(() => slurm("squeue", "--noheader", "--partition=work") === "").catch(() => {});
    for (const { daemon, ended } of daemons) {
      daemon.kill();
      await ended;
    }
  });
  const mungeFiles = { socket: "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed" };
  startDaemon(
    "munged",
    "--foreground",
    ...Object.entries(mungeFiles).map(([flag, ending]) => `--${flag}=${at(`munge.${ending}`)}`),
  );
  await until(() => existsSync(at("munge.socket")));
  startDaemon("slurmctld", "-D", "-f", at("slurm.conf"));
  startDaemon("slurmd", "-D", "-N", "node", "-f", at("slurm.conf"));
  await until(() => slurm("sinfo", "--noheader", "--partition=work", "--format=%T") === "idle");
  expect([controllerPort, nodePort].map(listensOnLoopbackOnly)).toEqual([true, true]);
  return { env, slurm };
}
