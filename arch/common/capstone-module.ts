// Starts the WebAssembly module of capstone-wasm.
//
// The module fills its memory from 50,000 small data segments, which takes half as long as starting
// Node. So the first run stores the module without them, and the memory as they leave it. Later runs
// read that straight into place. package.json pins the version, since the names below are minified.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { ByteReader } from "../../src/support/bytes.js";
import { loadFromCache, type ReadPart, storeInCache } from "../../src/support/files/cache.js";
import { loadV8 } from "../../src/support/late-modules.js";
import { packagePath } from "../../src/support/package-files.js";
import { isOwnProcess } from "../../src/support/signals.js";

export interface CapstoneModule {
  /** It has a fixed size, so views of it stay valid. */
  memory: Buffer;
  malloc(size: number): number;
  open(architecture: number, mode: number, handle: number): number;
  disasm(handle: number, code: number, size: number, address: bigint, count: number, result: number): number;
  free(instructions: number, count: number): void;
}

interface MinifiedExports {
  c: { buffer: ArrayBuffer };
  /** Runs the C constructors. */
  d(): void;
  x: CapstoneModule["malloc"];
  i: CapstoneModule["open"];
  l: CapstoneModule["disasm"];
  m: CapstoneModule["free"];
}

/** Its parts are the code, and the memory up to its last byte that is not zero. */
const CACHE_NAME = "capstone-wasm-1.0.3-checked.image";
const WASM = { headerBytes: 8, dataSection: 11 };

export function startCapstone(): CapstoneModule {
  if (isOwnProcess()) keepUnoptimised();
  const exports = loadFromCache(CACHE_NAME, startFromImage) ?? startFromPackage();
  exports.d();
  return {
    memory: memoryOf(exports),
    malloc: exports.x,
    open: exports.i,
    disasm: exports.l,
    free: exports.m,
  };
}

/** V8 would optimise the decoder in the background. That speeds up no run, and Node waits for it before it exits. */
function keepUnoptimised(): void {
  const { setFlagsFromString } = loadV8();
  setFlagsFromString("--no-wasm-dynamic-tiering --no-wasm-tier-up");
  // Bytecode that is cached on exit must have the flags that the next run starts with.
  process.prependListener("exit", () => setFlagsFromString("--wasm-dynamic-tiering --wasm-tier-up"));
}

function startFromPackage(): MinifiedExports {
  const entry = createRequire(packagePath("package.json")).resolve("capstone-wasm");
  const wasm = fs.readFileSync(path.join(path.dirname(entry), "capstone.wasm"));
  const exports = instantiate(wasm);
  storeInCache(CACHE_NAME, () => {
    const memory = memoryOf(exports);
    const used = memory.subarray(0, memory.findLastIndex((byte) => byte !== 0) + 1);
    return [beforeData(wasm), used];
  });
  return exports;
}

function startFromImage(readPart: ReadPart): MinifiedExports {
  const exports = instantiate(readPart());
  readPart(memoryOf(exports));
  return exports;
}

function instantiate(wasm: Uint8Array): MinifiedExports {
  const growMemory = (): never => {
    throw new Error("Capstone ran out of memory");
  };
  const copyMemory = (to: number, from: number, size: number): void =>
    void memory.copyWithin(to, from, from + size);
  const imports = { a: { a: growMemory, b: copyMemory } };
  const instance = new WebAssembly.Instance(new WebAssembly.Module(wasm as BufferSource), imports);
  const exports = instance.exports as unknown as MinifiedExports;
  const memory = memoryOf(exports);
  return exports;
}

function memoryOf(exports: MinifiedExports): Buffer {
  return Buffer.from(exports.c.buffer);
}

/** Each section is a byte for its kind, its size, and its content. Only notes follow the data. */
function beforeData(wasm: Buffer): Buffer {
  const reader = new ByteReader(wasm, true, WASM.headerBytes);
  while (reader.unsigned(1) !== WASM.dataSection) reader.skip(reader.uleb());
  return wasm.subarray(0, reader.offset - 1);
}
