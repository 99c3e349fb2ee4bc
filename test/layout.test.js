// The layout that docs/internals.md describes. The linter checks the direction of imports.
/** @module-tag quick */
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./helpers/toolchains.js";

const entriesOf = (folder) => fs.readdirSync(ROOT + folder, { withFileTypes: true });
const foldersIn = (folder) => entriesOf(folder).flatMap((entry) => (entry.isDirectory() ? entry.name : []));
const filesUnder = (folder) =>
  entriesOf(folder).flatMap((entry) =>
    entry.isDirectory() ? filesUnder(`${folder}/${entry.name}`) : `${folder}/${entry.name}`,
  );

test("src has no loose file but its index", () => {
  expect(entriesOf("src").flatMap((entry) => (entry.isFile() ? entry.name : []))).toEqual(["index.ts"]);
});

test("no folder has more than 20 files", () => {
  const folders = ["src", "arch", "runtime", "test"].flatMap(filesUnder).map((file) => path.dirname(file));
  const crowded = new Set(
    folders.filter((folder) => folders.filter((other) => other === folder).length > 20),
  );
  expect([...crowded]).toEqual([]);
});

test.for(["", "/compat"])("test%s mirrors src", (folder) => {
  expect(foldersIn(`test${folder}`)).toEqual(expect.arrayContaining(foldersIn(`src${folder}`)));
});

test("the core names no other tool", () => {
  const tools = foldersIn("src/compat");
  const isCore = (file) => !file.includes("/compat/") && !tools.includes(file.split("/")[1]);
  const name = new RegExp(`(?<![a-z])(${tools.join("|")})(?![a-z])`, "i");
  const core = ["src", "arch", "runtime"].flatMap(filesUnder).filter(isCore);
  expect(core.filter((file) => name.test(fs.readFileSync(ROOT + file, "utf8")))).toEqual([]);
});
