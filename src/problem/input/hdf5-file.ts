// Opening an HDF5 file that may be damaged, or still being written.
import { type BigIntStats, fstatSync, statSync } from "node:fs";
import { File, FS } from "h5wasm/node";
import { messageOf, PsigridError } from "../../errors.js";
import { absolutePath } from "../../storage/real-path.js";
import { type ArrayRequest, refuse } from "./request.js";

/** After an error, HDF5 may keep a file open. It would then read a new version of it by what it remembers of the old. */
const failed = new Set<string>();

const identityOf = ({ dev, ino }: BigIntStats): string => `${dev}:${ino}`;

function isHeldOpen(identity: string): boolean {
  const { streams } = FS as unknown as { streams: ({ nfd?: number } | null)[] };
  return streams.some((stream) => stream?.nfd && identityOf(fstatSync(stream.nfd, { bigint: true })) === identity);
}

/** Nothing if it has a writer. */
function openFinished(path: string): File | undefined {
  let file: File;
  try {
    file = new File(path, "r");
  } catch (error) {
    if (/already open for write/.test(messageOf(error))) return undefined;
    throw error;
  }
  let isFinished = false;
  try {
    const { attrs } = file;
    isFinished = !("psigrid_version" in attrs) || "_NCProperties" in attrs || attrs.status?.value !== "running";
  } finally {
    if (!isFinished) file.close();
  }
  return isFinished ? file : undefined;
}

export async function withHdf5File<T>(request: ArrayRequest, use: (file: File) => Promise<T>): Promise<T> {
  const path = absolutePath(request.file);
  const identity = identityOf(statSync(path, { bigint: true }));
  if (failed.has(identity) && isHeldOpen(identity)) {
    refuse(request, "it was damaged when this process last read it. Save it under another name, or start afresh.");
  }
  let file: File | undefined;
  try {
    // In the mode for reading beside a writer, HDF5 answers a wrong checksum by waiting for ever.
    file = openFinished(path) ?? new File(path, "Sr");
    return await use(file);
  } catch (error) {
    if (!(error instanceof PsigridError)) failed.add(identity);
    throw error;
  } finally {
    file?.close();
  }
}
