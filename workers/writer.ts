// The writer thread. It answers each request, in order, with its failure or with nothing.
import { parentPort } from "node:worker_threads";
import { toFailure } from "../src/errors.js";
import { startHdf5 } from "../src/storage/hdf5/library.js";
import { Writer, type WriterRequest } from "../src/storage/writer.js";

const library = startHdf5();
const freshWriter = async (): Promise<Writer> => new Writer(await library);
let queue = freshWriter();

parentPort?.on("message", (request: WriterRequest) => {
  queue = queue.then(async (writer) => {
    parentPort?.postMessage(await writer.handle(request).catch(toFailure));
    return request.kind === "close" ? freshWriter() : writer;
  });
});
