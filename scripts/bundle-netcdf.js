// netcdfjs and its one dependency are ES modules only, which a CommonJS bundle cannot load. This esbuild plugin bundles them.
import { copyFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { root } from "./fingerprint.js";

/** @type {import("esbuild").Plugin} */
export const bundleNetcdf = {
  name: "netcdf",
  setup(build) {
    build.onResolve({ filter: /^(netcdfjs|iobuffer)$/ }, ({ path: name, importer }) => {
      const path = createRequire(importer).resolve(name);
      copyFileSync(join(path, "../../LICENSE"), join(root, `dist/${name}-LICENSE.txt`));
      return { path };
    });
  },
};
