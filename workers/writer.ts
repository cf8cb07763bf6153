// The writer thread. It answers each request, in order, with its failure or with nothing. Under MPI it also has orders for
// the other ranks, which the main thread passes on.
import { parentPort } from "node:worker_threads";
import { toFailure } from "../src/errors.js";
import { type Answered, Requests } from "../src/requests.js";
import { startHdf5 } from "../src/storage/hdf5/library.js";
import type { AskOthers } from "../src/storage/other-ranks.js";
import { Writer, type WriterRequest } from "../src/storage/writer.js";

const library = startHdf5();
const orders = new Requests();
const askOthers: AskOthers = (order) => orders.ask(order, (asked) => parentPort?.postMessage(asked));
const freshWriter = async (): Promise<Writer> => new Writer(await library, askOthers);
let queue = freshWriter();

parentPort?.on("message", (request: WriterRequest | Answered) => {
  if ("id" in request) return orders.settle(request);
  queue = queue.then(async (writer) => {
    parentPort?.postMessage(await writer.handle(request).catch(toFailure));
    return request.kind === "close" ? freshWriter() : writer;
  });
});
