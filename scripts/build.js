// Bundles src/ and its dependencies into dist/. With --types it also writes the type declarations.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const require = createRequire(import.meta.url);
process.chdir(fileURLToPath(new URL("..", import.meta.url)));
fs.rmSync("dist", { recursive: true, force: true });

await build({
  entryPoints: {
    objmock: "src/cli/objmock.ts",
    "wrap-internal-symbols": "src/cli/wrap-internal-symbols.ts",
    index: "src/index.ts",
  },
  outdir: "dist",
  bundle: true,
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

const capstone = path.dirname(require.resolve("capstone-wasm"));
fs.copyFileSync(path.join(capstone, "capstone.wasm"), "dist/capstone.wasm");

if (process.argv.includes("--types")) {
  const flags = ["--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"];
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc"), ...flags], { stdio: "inherit" });
}
