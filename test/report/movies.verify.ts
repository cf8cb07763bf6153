import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { plot } from "../../src/report/plot.js";
import { findProgram, need } from "../support/tools.js";
import { growing, IN_GREYS } from "./movies.js";

test.for([".gif", ".mp4"])("ffmpeg plays a %s, whose frames grow brighter on one scale", async (extension, context) => {
  const ffmpeg = need(context, findProgram("ffmpeg"), "ffmpeg");
  const path = await growing();
  const { output } = await plot(path, { ...IN_GREYS, out: path.replace(".h5", extension) });
  const centre = "-vf format=gray,crop=1:1:110:100 -fps_mode passthrough -f rawvideo -".split(" ");
  const greys = [...execFileSync(ffmpeg, ["-v", "error", "-i", output, ...centre])];
  expect(greys).toHaveLength(3);
  expect(Math.min(greys[1] - greys[0], greys[2] - greys[1])).toBeGreaterThan(30);
});
