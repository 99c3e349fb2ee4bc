// Bundles src/ and its dependencies into dist/. With --types it also writes the type declarations.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { writeNotices } from "./notices.js";

const require = createRequire(import.meta.url);
process.chdir(fileURLToPath(new URL("..", import.meta.url)));
fs.rmSync("dist", { recursive: true, force: true });

const { metafile } = await build({
  entryPoints: {
    objmock: "src/cli/objmock.ts",
    "wrap-internal-symbols": "src/cli/wrap-internal-symbols.ts",
    index: "src/index.ts",
  },
  outdir: "dist",
  bundle: true,
  external: ["capstone-wasm"],
  metafile: true,
  // What only some commands need is imported late, and ends up in chunks of its own.
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "warning",
  // Bundled CommonJS packages still require() Node's own modules.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
});

writeNotices(Object.keys(metafile.inputs));

if (process.argv.includes("--types")) {
  const flags = ["--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"];
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc"), ...flags], { stdio: "inherit" });
}
