import { join } from "node:path";
import { expect, test } from "vitest";
import { renderDiagnostics } from "../../src/report/page/diagnostics.js";
import { openSubject } from "../../src/report/pictures/subject.js";
import { run } from "../../src/run/run.js";
import { temporaryFolder } from "../support/cli.js";
import { rescaled, SAME_UNITS } from "./rescale.js";

const MOVING_ALONG_X = {
  grid: { x: [-8, 8], y: [-8, 8], intervals: 32 },
  equation: { kinetic: 0.5 },
  initial: { u: "exp(-(x^2+y^2)/2+i*x)" },
  time: { end: 0.1, steps: 2 },
};

test.each([1e-15, 1e15])(
  "in units of %d, a report gives an absolute change only for what starts at 0",
  async (unit) => {
    const out = join(temporaryFolder(), "result.h5");
    await run(rescaled(MOVING_ALONG_X, { ...SAME_UNITS, length: unit, time: unit }), { out });
    const result = await openSubject(out);
    const rows = (await renderDiagnostics(result)).markup.match(/<tr>.*?<\/tr>/gs);
    result.close();
    expect(rows.filter((row) => row.includes("(absolute)"))).toEqual(
      ["momentum_y", "angular_momentum"].map((name) => expect.stringContaining(name)),
    );
  },
);
