// What an install runs, to have the kernels built before the first run needs them.
import { chooseBackend } from "../src/backend/choose.js";

await chooseBackend();
