// A rule for eslint: imports point down this list of folders, so there is no circle between any two.
// The folders of one row may not import each other. A `*` stands for each folder at that place.
import path from "node:path";
import { fileURLToPath } from "node:url";
import picomatch from "picomatch";

const ROWS = [
  "src",
  "src/cli",
  "src/cli/*",
  "src/compat",
  "src/compat/*",
  "src/compat/ceedling/project",
  "src/compat/ceedling/suite",
  "src/compat/ceedling/unity",
  "src/compat/ceedling/cmock",
  "src/compat/ceedling/{settings,text}",
  "src/legacy/{record,replay}",
  "src/legacy",
  "src/suite",
  "src/suite/failing",
  "src/suite/{build,run,report}",
  "src/suite/cpp",
  "src/suite/{link,test-file}",
  "src/suite/{unit,plan}",
  "src/suite/objects",
  "src/suite/model",
  "src/suite/steps",
  "src/hardware",
  "src/hardware/{assembly,loops}",
  "src/hardware/source",
  "src/mock",
  "src/mock/cpp/generate",
  "src/mock/cpp",
  "src/mock/expect",
  "src/mock/emit",
  "src/mock/prelude",
  "src/mock/select",
  "src/wrap",
  "src/wrap/{object,assembly}",
  "src/wrap/object/read",
  "src/wrap/plan",
  "src/analysis/hazards",
  "src/analysis/registers",
  "src/analysis/program",
  "src/cpp",
  "src/toolchain",
  "src/toolchain/flags",
  "src/{elf,asm}",
  "src/dwarf",
  "src/header",
  "arch",
  "arch/i386",
  "arch/!(common|i386)",
  "arch/*/board",
  "arch/common",
  "src/warnings",
  "src/support/terminal",
  "src/support/files",
  "src/support",
].map((glob) => picomatch(glob));

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** A glob may match folders that a later row names outright. */
const rowOf = (folder) => ROWS.findLastIndex((matches) => matches(folder));

export const importOrder = {
  meta: {
    type: "problem",
    messages: {
      upward: "{{from}} may not import from {{to}}: see the order in scripts/import-order.js.",
      unlisted: "Give {{from}} its place in scripts/import-order.js.",
    },
  },
  create(context) {
    const folder = path.dirname(context.filename);
    const from = path.relative(ROOT, folder);
    const check = ({ source }) => {
      if (!source?.value?.startsWith(".") || source.value.endsWith(".json")) return;
      const to = path.relative(ROOT, path.dirname(path.resolve(folder, source.value)));
      if (to !== from && rowOf(to) <= rowOf(from))
        context.report({ node: source, messageId: "upward", data: { from, to } });
    };
    return {
      Program: (node) => rowOf(from) < 0 && context.report({ node, messageId: "unlisted", data: { from } }),
      "ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration": check,
    };
  },
};
