// The writer thread. It answers each request, in order, with its failure or with nothing.
import { parentPort } from "node:worker_threads";
import { toFailure } from "../src/errors.js";
import { loadHdf5 } from "../src/storage/hdf5/library.js";
import { Writer, type WriterRequest } from "../src/storage/writer.js";

const writer = new Writer(await loadHdf5());

parentPort?.on("message", (request: WriterRequest) => {
  try {
    writer.handle(request);
    parentPort?.postMessage(undefined);
  } catch (error) {
    parentPort?.postMessage(toFailure(error));
  }
});
