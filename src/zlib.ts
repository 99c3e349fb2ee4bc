import { createRequire } from "node:module";

/** zlib takes milliseconds to load, and most runs do not need it. */
export function loadZlib(): typeof import("node:zlib") {
  return createRequire(import.meta.url)("node:zlib");
}
