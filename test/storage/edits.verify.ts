import { expect, test, vi } from "vitest";
import { editAndResume } from "./edits.js";

// The same writer on this thread: a new thread for each resume would spend most of the time on loading HDF5.
vi.mock("../../src/storage/writer-thread.js", async () => {
  const { loadHdf5 } = await import("../../src/storage/hdf5/library.js");
  const { Writer } = await import("../../src/storage/writer.js");
  const hdf5 = await loadHdf5();
  class WriterThread {
    writer = new Writer(hdf5);
    queue = Promise.resolve();
    backlog = 0;

    send(request) {
      const copy = structuredClone(request);
      this.queue = this.queue
        .then(() => this.writer.handle(copy))
        .catch((error) => {
          this.failure ??= error;
        });
      return this.queue;
    }

    stop() {
      return this.queue;
    }
  }
  return { WriterThread };
});

test("250 results lose nothing to random edits with h5py", async (context) => {
  const counts = await editAndResume(context, [...Array(250).keys()]);
  for (const count of Object.values(counts)) expect(count).toBeGreaterThan(5);
});
