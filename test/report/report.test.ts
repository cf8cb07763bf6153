import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { decode } from "fast-png";
import { expect, onTestFinished, test } from "vitest";
import { report } from "../../src/report/report.js";
import { psigrid } from "../support/cli.js";
import { findProgram, need } from "../support/tools.js";
import { resultOf } from "./results.js";

const TITLE = `</title><img src="x.png" onerror="document.title='run'"><script>document.title='run'</script> & <b>bold</b>`;

test("in a browser, the slider changes the picture, a title stays text, and nothing is requested", async (context) => {
  const executablePath = need(context, findProgram("chromium"), "Chromium");
  const more = { title: TITLE, equation: { kinetic: 1 } };
  const path = await resultOf({ x: [-8, 8], y: [-6, 6], intervals: [32, 24] }, "exp(-((x+2)^2+y^2)/6+2*i*x)", more);
  const { json } = await psigrid(["report", path, "--json"]);

  const { chromium } = await import("playwright-core");
  const browser = await chromium.launch({ executablePath });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ offline: true });
  const requests = [];
  const errors = [];
  page.on("request", (request) => requests.push(request.url()));
  page.on("pageerror", (error) => errors.push(error.message));
  // A request that the page's own policy blocks shows only here.
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  const address = pathToFileURL(json.output).href;
  await page.goto(address);

  const image = page.locator("#stage image").first();
  const look = async () => decode(await image.screenshot()).data;
  const changedShare = (a, b) => a.filter((value, index) => Math.abs(value - b[index]) > 40).length / a.length;
  expect(await page.textContent("#clock")).toBe("t = 1");
  const last = await look();
  await page.locator("#time").press("Home");
  expect(await page.textContent("#clock")).toBe("t = 0");
  const first = await look();
  expect(changedShare(first, last)).toBeGreaterThan(0.05);
  await page.selectOption("#view", { label: "phase of u" });
  expect(changedShare(await look(), first)).toBeGreaterThan(0.5);
  await page.selectOption("#view", { label: "density of u" });
  await page.locator("#time").press("End");
  expect(changedShare(await look(), last)).toBeLessThan(0.005);

  expect([await page.title(), await page.textContent("h1")]).toEqual([TITLE, TITLE]);
  expect(await page.locator("img, b").count()).toBe(0);
  expect(requests.filter((url) => !url.startsWith("data:"))).toEqual([address]);
  expect(errors).toEqual([]);
});

test("holds the equation, the observables, the drift, the timings and the warnings", async () => {
  const more = {
    equation: { kinetic: 1, potential: "-i*log(2)/2" },
    time: { end: 1, dt: 0.6 },
    observables: { twice: "2*integral(rho)" },
  };
  const { output } = await report(await resultOf({ x: [0, 8], intervals: 8 }, 1, more));
  const text = readFileSync(output, "utf8")
    .replace(/<svg.*?<\/svg>/gs, "")
    .replace(/(<[^>]*>)+/g, "|");
  expect(text).toContain("i du/dt = -Lap(u) + V u\nV = -i*log(2)/2");
  expect(text).toMatch(/Observables\|.*\|twice\|16\|8\|.*Drift/s);
  expect(text).toContain("|mass|8|4|0.5|");
  expect(text).toMatch(/\|stepping time\|\d/);
  expect(text).toContain("Warning: time.dt was shortened");
  expect(text).toContain("Space and time");
});
