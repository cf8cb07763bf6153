// Builds the widest native kernels ahead of the first run, if it can. An install never fails for it.
import { existsSync } from "node:fs";

const builder = new URL("../dist/workers/addons.js", import.meta.url);
// In a fresh clone npm runs this before there is a build. The first run compiles then.
if (existsSync(builder)) await import(builder.href).catch((error) => console.error(error.message));
