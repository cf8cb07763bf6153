import { readdirSync, readFileSync } from "node:fs";
import { packagePath } from "../../src/installation.js";

/** Every page under docs/, as a path from the package's root. */
export const PAGES = readdirSync(packagePath("docs"), { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name.replaceAll("\\", "/")}`);

export const readPage = (page) => readFileSync(packagePath(page), "utf8");

/** The text of a page's fenced blocks in one language. */
export const blocksOf = (page, language) =>
  [...readPage(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\`$`, "gms"))].map(([, block]) => block);
