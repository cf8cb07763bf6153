import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { plot } from "../../src/report/plot.js";
import { growing, IN_GREYS } from "./movies.js";

test("a GIF has a frame for each snapshot, and an MP4 without ffmpeg is refused", async (context) => {
  const path = await growing();
  const gif = readFileSync((await plot(path, { ...IN_GREYS, out: path.replace(".h5", ".gif") })).output);
  expect([gif.toString("latin1", 0, 6), gif.readUInt16LE(6), gif.readUInt16LE(8)]).toEqual(["GIF89a", 240, 200]);
  // Each frame opens with a graphic control extension.
  expect(gif.toString("latin1").split("\x00\x21\xf9\x04")).toHaveLength(4);

  vi.stubEnv("PATH", "");
  context.onTestFinished(() => vi.unstubAllEnvs());
  await expect(plot(path, { out: path.replace(".h5", ".mp4") })).rejects.toThrow(/^out: .*needs ffmpeg/);
});
