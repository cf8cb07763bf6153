import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../src/installation.js";
import { exactTransmission } from "./studies/sweep/barrier.js";
import { CLI, start, temporaryFolder } from "./support/cli.js";
import { findPython, need } from "./support/tools.js";

const BLOCKS = [...readFileSync(packagePath("docs/python.md"), "utf8").matchAll(/^```python\n(.*?)^```$/gms)];

async function runPython(python, args, more = {}) {
  const env = { ...process.env, PYTHONPATH: packagePath("python"), PSIGRID_COMMAND: CLI, ...more };
  const { code, stdout, stderr } = await start(python, ["-B", ...args], { cwd: temporaryFolder(), env }).finished;
  expect(code, stderr).toBe(0);
  return stdout;
}

test("the module's slow tests pass", async (context) => {
  const python = need(context, findPython("xarray", "h5py"), "xarray and h5py");
  await runPython(python, [packagePath("python/tests/test_psigrid.py"), "Slow"]);
});

test("the docs' examples work, and the first has the exact transmission to 1% in under 15 lines", async (context) => {
  const python = need(context, findPython("xarray", "h5py", "matplotlib"), "xarray, h5py and Matplotlib");
  const [barrier, kick] = BLOCKS.map(([, block]) => block);
  expect(barrier.trimEnd().split("\n").length).toBeLessThan(15);
  const report = "print([list(pair) for pair in runs.transmission_final.to_series().items()])\n";
  const printed = await runPython(python, ["-c", barrier + report + kick], { MPLBACKEND: "Agg" });
  const [curve, centre] = printed.trim().split("\n").map(JSON.parse);
  expect(curve).toHaveLength(6);
  for (const [energy, value] of curve) expect(Math.abs(value / exactTransmission(energy) - 1)).toBeLessThan(0.01);
  expect(centre).toBeCloseTo(1, 5);
});

test("the notebook runs, with a progress bar", async (context) => {
  const modules = ["xarray", "h5py", "matplotlib", "nbclient", "ipykernel"];
  const python = need(context, findPython(...modules), modules.join(", "));
  const script = `
import json, sys, nbclient, nbformat
bars = []
class Client(nbclient.NotebookClient):
    def process_message(self, message, *rest):
        bars.append(message["content"].get("data", {}).get("text/html", ""))
        return super().process_message(message, *rest)
notebook = Client(nbformat.read(sys.argv[1], 4), ipython_hist_file=":memory:").execute()
print(json.dumps([bars, [output for cell in notebook.cells for output in cell.get("outputs", [])]]))`;
  const [bars, outputs] = JSON.parse(await runPython(python, ["-c", script, packagePath("python/tunnelling.ipynb")]));
  expect(bars.filter((html) => html.startsWith("<progress")).length).toBeGreaterThan(1);
  expect(outputs.filter(({ data }) => data?.["image/png"])).toHaveLength(2);
  expect(outputs.filter(({ name }) => name === "stderr")).toEqual([]);
  const [, percent] = /error is ([\d.]+)%/.exec(outputs.map(({ text }) => text).join());
  expect(Number(percent)).toBeLessThan(1);
});
