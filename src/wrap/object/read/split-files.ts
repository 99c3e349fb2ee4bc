// Finds the `.dwo` file that has the rest of an object's debug information.
import fs from "node:fs";
import path from "node:path";
import type { DebugSections } from "../../../dwarf/sections.js";
import type { SplitFileFinder } from "../../../dwarf/split.js";
import { uncompressedData, uncompressedName } from "../../../elf/compression.js";
import { readObject } from "../../../elf/read.js";
import { remembered, unique } from "../../../support/collections.js";
import { readBytes } from "../../../support/files/files.js";

/** It looks where the compiler wrote the file, and then, since a build folder may move, near `objectFile`. */
export function splitFilesOf(objectFile: string): SplitFileFinder {
  const beside = path.dirname(objectFile);
  return (name, compileFolder = ".") => {
    const places = [
      path.resolve(compileFolder, name),
      path.resolve(name),
      path.resolve(beside, name),
      path.resolve(beside, path.basename(name)),
      path.resolve(beside, `${path.parse(objectFile).name}.dwo`),
    ];
    return unique(places)
      .filter((file) => fs.existsSync(file) && fs.statSync(file).isFile())
      .map((file) => () => sectionsOf(file));
  };
}

/** No linker sees this file, so it has no relocations to apply. */
function sectionsOf(file: string): DebugSections {
  const { sections, format } = readObject(readBytes(file));
  const loaded = new Map<string, Uint8Array[]>();
  const load = (name: string): Uint8Array[] =>
    sections
      .filter((section) => uncompressedName(section) === name)
      .map((section) => uncompressedData(section, format));
  return { littleEndian: format.littleEndian, all: (name) => remembered(loaded, name, () => load(name)) };
}
