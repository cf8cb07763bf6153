import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../src/installation.js";

const docs = readdirSync(packagePath("docs")).filter((name) => name.endsWith(".md"));
const read = (path) => readFileSync(path, "utf8");
const anchorsOf = (path) =>
  [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("the README lists every page", () => {
  expect(docs.filter((name) => !read(packagePath("README.md")).includes(`(docs/${name})`))).toEqual([]);
});

test.each(["README.md", ...docs.map((name) => `docs/${name}`)])("the links in %s lead somewhere", (name) => {
  const page = packagePath(name);
  const links = [...read(page).matchAll(/\]\(([\w./-]*\.(?:md|png|toml)|)(?:#([\w-]+))?\)/g)];
  const broken = links.filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
