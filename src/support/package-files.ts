import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** This code runs from dist/ when it is bundled, and from src/support/ in tests. */
const HERE = path.dirname(fileURLToPath(import.meta.url));
const ROOT = path.join(HERE, path.basename(HERE) === "support" ? "../../" : "../");

/** A file that ships in the package, such as `runtime/mock/core.c`. */
export function packagePath(file: string): string {
  return path.join(ROOT, file);
}

export function packageText(file: string): string {
  return fs.readFileSync(packagePath(file), "utf8");
}
