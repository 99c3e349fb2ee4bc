import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** This code runs from dist/ when it is bundled, and from src/ in tests. Both are one folder deep. */
const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** A file that ships in the package, such as `runtime/mock/core.c`. */
export function packagePath(file: string): string {
  return path.join(ROOT, file);
}

export function packageText(file: string): string {
  return fs.readFileSync(packagePath(file), "utf8");
}
