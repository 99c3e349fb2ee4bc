// The manual and the help keep up with the product.
/** @module-tag quick */
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { ROOT } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const read = (file) => fs.readFileSync(`${ROOT}${file}`, "utf8");

test("every --help has an example", async ({ box }) => {
  const pending = [[]];
  for (const words of pending) {
    const { stdout } = await box.objmock(...words, "--help");
    expect(stdout, words.join(" ")).toMatch(/Example:\n {2}\S/);
    const subcommands = stdout.split("Commands:\n")[1]?.split("\n\n")[0] ?? "";
    for (const [, name] of subcommands.matchAll(/^ {2}(?!help)([\w-]+)/gm)) pending.push([...words, name]);
  }
  expect(pending.length).toBeGreaterThan(10);
  expect((await box.tryWrap("--help")).stdout).toMatch(/Example:\n {2}\S/);
});

test("the README links to every page", () => {
  const pages = fs.readdirSync(`${ROOT}docs`);
  expect(pages.filter((page) => !read("README.md").includes(`(docs/${page})`))).toEqual([]);
});

test("every link in the manual leads to a file, and to a heading in it", () => {
  const pages = [
    "README.md",
    "CONTRIBUTING.md",
    ...fs.readdirSync(`${ROOT}docs`).map((page) => `docs/${page}`),
  ];
  const anchorsIn = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!http)([^)#\s]*)(?:#([^)]+))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = file ? path.join(path.dirname(page), file) : page;
        return !fs.existsSync(ROOT + target) || (anchor && !anchorsIn(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
