// Each of these takes milliseconds to load, and many runs need neither.
import { createRequire } from "node:module";

export function loadZlib(): typeof import("node:zlib") {
  return createRequire(import.meta.url)("node:zlib");
}

export function loadV8(): typeof import("node:v8") {
  return createRequire(import.meta.url)("node:v8");
}
