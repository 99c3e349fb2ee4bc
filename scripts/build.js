// Bundles src/ and its dependencies into dist/. With --types it also writes the type declarations.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { writeEarlierPaths } from "./earlier-paths.js";
import { writeNotices } from "./notices.js";

const require = createRequire(import.meta.url);
process.chdir(fileURLToPath(new URL("..", import.meta.url)));
fs.rmSync("dist", { recursive: true, force: true });

const COMMON = { bundle: true, metafile: true, platform: "node", target: "node20", logLevel: "warning" };

// The commands are CommonJS, which spares them the start of Node's ES module loader.
const COMMONJS = {
  ...COMMON,
  format: "cjs",
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "importMetaUrl" },
};

/** Node's modules that a package loads at once, for features that we do not use. */
const LATE_MODULES = [
  {
    importer: "/commander/",
    name: "node:child_process",
    contents: 'exports.spawn = (...args) => require("node:child_process").spawn(...args);',
  },
  {
    importer: "/elfy/",
    name: "assert",
    contents: 'exports.equal = (...args) => require("node:assert").equal(...args);',
  },
];

/** esbuild copies all of a module's properties for each file that imports it. This has it done for none. */
const plainImports = {
  name: "plain-imports",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:(fs|path|os)$/ }, ({ importer, path, kind }) =>
      kind === "import-statement" && !importer.includes("/node_modules/")
        ? { path, namespace: "plain" }
        : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "plain" }, ({ path }) => ({
      contents: `export default require("${path}");`,
    }));
  },
};

const lateModules = {
  name: "late-modules",
  setup(bundler) {
    bundler.onResolve({ filter: /^(node:child_process|assert)$/ }, ({ importer, path }) => {
      const late = LATE_MODULES.find((one) => one.name === path && importer.includes(one.importer));
      return late && { path, namespace: "late", pluginData: late.contents };
    });
    bundler.onLoad({ filter: /./, namespace: "late" }, ({ pluginData }) => ({ contents: pluginData }));
  },
};

/** A command is a bundle that is one function, and a bin that runs it: see src/cli/launch.ts. */
async function buildCommand(name) {
  const bundle = `${name}.bundle.js`;
  const { metafile } = await build({
    ...COMMONJS,
    entryPoints: [`src/cli/${name}.ts`],
    outfile: `dist/${bundle}`,
    plugins: [plainImports, lateModules],
    banner: { js: '(function (require, importMetaUrl) { "use strict";' },
    footer: { js: "})" },
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: "none",
  });
  const text = fs.readFileSync(`dist/${bundle}`, "utf8");
  if (/[^\0-\x7f]/.test(text)) throw new Error(`${bundle} is not ASCII: escape the regular expression`);
  const hash = createHash("sha256").update(text).digest("hex").slice(0, 16);
  await build({
    ...COMMONJS,
    entryPoints: ["src/cli/launch.ts"],
    outfile: `dist/${name}.js`,
    plugins: [plainImports],
    banner: { js: 'const importMetaUrl = require("node:url").pathToFileURL(__filename).href;' },
    define: { ...COMMONJS.define, BUNDLE: JSON.stringify(bundle), BUNDLE_HASH: JSON.stringify(hash) },
  });
  return metafile;
}

const { metafile } = await build({
  ...COMMON,
  entryPoints: ["src/index.ts"],
  outfile: "dist/index.mjs",
  format: "esm",
  // Bundled CommonJS packages still require() Node's own modules.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
});
const commands = await Promise.all(["objmock", "wrap-internal-symbols"].map(buildCommand));
fs.writeFileSync("dist/package.json", '{ "type": "commonjs" }\n');
writeEarlierPaths();
writeNotices([metafile, ...commands].flatMap(({ inputs }) => Object.keys(inputs)));

if (process.argv.includes("--types")) {
  const flags = ["--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"];
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc"), ...flags], { stdio: "inherit" });
  fs.writeFileSync("dist/types/package.json", '{ "type": "module" }\n');
}
