import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { systemError } from "../../errors.js";
import type { Size } from "./size.js";

export const hasFfmpeg = (): boolean => !spawnSync("ffmpeg", ["-version"]).error;

export async function encodeMp4(frames: AsyncIterable<Uint8Array>, size: Size, perSecond: number): Promise<Uint8Array> {
  const folder = mkdtempSync(join(tmpdir(), "psigrid-"));
  const draft = join(folder, "movie.mp4");
  const input = `-v error -f rawvideo -pix_fmt rgba -s ${size.join("x")} -r ${perSecond} -i -`;
  // The pixel format that every player takes. Without libx264, ffmpeg picks an encoder that reads -q:v in place of -crf.
  const output =
    "-vf scale=out_color_matrix=bt709 -colorspace bt709 -pix_fmt yuv420p -crf 18 -q:v 2 -movflags +faststart";
  try {
    const ffmpeg = spawn("ffmpeg", [...`${input} ${output}`.split(" "), draft], { stdio: ["pipe", "ignore", "pipe"] });
    let complaint = "";
    ffmpeg.stderr.on("data", (text) => {
      complaint += text;
    });
    const [feeding, ending] = await Promise.allSettled([pipeline(frames, ffmpeg.stdin), once(ffmpeg, "close")]);
    const hasFailed = ending.status === "rejected" || ending.value[0] !== 0;
    if (hasFailed)
      throw systemError(
        `ffmpeg failed: ${complaint.trim().split("\n").at(-1) || "it gave no reason"}. A .gif needs no ffmpeg.`,
      );
    if (feeding.status === "rejected") throw feeding.reason;
    return readFileSync(draft);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
