// Each of these takes milliseconds to load, and many runs need none.
import { createRequire } from "node:module";

export function loadZlib(): typeof import("node:zlib") {
  return createRequire(import.meta.url)("node:zlib");
}

export function loadV8(): typeof import("node:v8") {
  return createRequire(import.meta.url)("node:v8");
}

export function loadChildProcess(): typeof import("node:child_process") {
  return createRequire(import.meta.url)("node:child_process");
}
