import fs from "node:fs";
import path from "node:path";
import { Refusal } from "../errors.js";
import { packagePath, packageText } from "../package-files.js";
import { makeFolder, writeAtomically } from "./files.js";

/** Copies a folder of the package, and returns the names of its files. It overwrites nothing. */
export function copyTemplate(template: string, folder: string): string[] {
  const names = fs.readdirSync(packagePath(template)).sort();
  const taken = names.map((name) => path.join(folder, name)).find((file) => fs.existsSync(file));
  if (taken) throw new Refusal("it already exists", "name a new folder", taken);
  makeFolder(folder);
  for (const name of names) writeAtomically(path.join(folder, name), packageText(`${template}/${name}`));
  return names;
}
