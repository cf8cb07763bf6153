import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../src/installation.js";
import { readRunFile } from "../src/problem/read-run-file.js";
import { isGroundState } from "../src/run/prepare.js";
import { PAGES, readPage } from "./support/pages.js";

const anchorsOf = (page) =>
  [...readPage(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("the README lists every page", () => {
  expect(PAGES.filter((page) => !readPage("README.md").includes(`(${page})`))).toEqual([]);
});

test.each(["README.md", ...PAGES])("the links and pictures in %s lead somewhere", (page) => {
  const links = [...readPage(page).matchAll(/(?:\]\(|src=")([\w./-]*\.(?:md|png|toml)|)(?:#([\w-]+))?[)"]/g)];
  const broken = links.filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(packagePath(target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the gallery has every example once, with the command that solves it", () => {
  const commands = readdirSync(packagePath("examples")).map((file) => {
    const command = isGroundState(readRunFile(packagePath(`examples/${file}`))) ? "ground-state" : "run";
    return `psigrid ${command} examples/${file}`;
  });
  const shown = readPage("docs/gallery.md").match(/psigrid \S+ examples\/[^`]+/g);
  expect(shown.sort()).toEqual(commands.sort());
});

test("the gallery's pictures take under 600 kB", () => {
  const sizes = readdirSync(packagePath("docs/gallery")).map(
    (file) => statSync(packagePath(`docs/gallery/${file}`)).size,
  );
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(600_000);
});
