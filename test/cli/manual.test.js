// The manual and the help keep up with the product.
import fs from "node:fs";
import { expect } from "vitest";
import { PROBLEM_KINDS } from "../../src/wrap/plan/findings.ts";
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
  expect(pending.length).toBeGreaterThan(12);
  expect((await box.tryWrap("--help")).stdout).toMatch(/Example:\n {2}\S/);
});

test("the page of warnings has every kind", () => {
  expect(PROBLEM_KINDS.filter((kind) => !read("docs/warnings.md").includes(`| \`${kind}\` |`))).toEqual([]);
});

test("the README links to every page", () => {
  const pages = fs.readdirSync(`${ROOT}docs`);
  expect(pages.filter((page) => !read("README.md").includes(`(docs/${page})`))).toEqual([]);
});
