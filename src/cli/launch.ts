#!/usr/bin/env node
// What both bins are made of. Compiling a command's bundle takes longer than a small job does,
// so this runs the bundle from V8's cached bytecode.
import fs from "node:fs";
import path from "node:path";
import { Script } from "node:vm";
import { digestOf } from "../support/digest.js";
import { loadFromCache, storeInCache } from "../support/files/cache.js";
import { packagePath } from "../support/package-files.js";

/** The build fills these in: the bundle's file in dist/, and a hash of its text. */
declare const BUNDLE: string;
declare const BUNDLE_HASH: string;

const filename = packagePath(`dist/${BUNDLE}`);
const cacheName = `${BUNDLE_HASH}-${process.versions.v8}-${process.arch}-${kindOfRun()}.bytecode`;
const cachedData = loadFromCache(cacheName, (readPart) => readPart());
// The build has checked that the bundle is ASCII, which is quicker to read than UTF-8.
const script = new Script(fs.readFileSync(filename, "latin1"), { filename, cachedData });

// V8 compiles a function at its first call, so the bytecode is taken at the end of a run that did its work.
if (!cachedData)
  process.on("exit", (status) => status === 0 && storeInCache(cacheName, () => [script.createCachedData()]));
script.runInThisContext()(require, import.meta.url);

/** Runs with the same subcommand and kinds of input use the same functions. Loading others would cost time. */
function kindOfRun(): string {
  const words = process.argv.slice(2);
  const subcommand = BUNDLE.startsWith("objmock") ? (words[0] ?? "") : "";
  const inputs = [".o", ".a", ".s"].filter((type) => words.some((word) => path.extname(word) === type));
  const onlyPrints = words.some((word) => /^(-h|-V|--help|--version)$/.test(word));
  return digestOf([subcommand, ...inputs, String(onlyPrints)]).slice(0, 8);
}
