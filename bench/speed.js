// Whole-process times, each as a ratio to a baseline that runs in turn with it. See docs/measurements.md.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "objmock-bench-"));
// Certificates triple Node's start-up time, which would flatter every ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
const run = ([program, ...args]) => execFileSync(program, args, { cwd: folder, env, stdio: "ignore" });
const command = (name, ...args) => [
  process.execPath,
  fileURLToPath(new URL(`../dist/${name}.js`, import.meta.url)),
  ...args,
];
const wrap = (...args) => command("wrap-internal-symbols", "-o", "out", ...args);
const objmock = (...args) => command("objmock", ...args);
const NODE = [process.execPath, "-e", "0"];
const SQLITE = "/usr/lib/x86_64-linux-gnu/libsqlite3.a";

function milliseconds(words) {
  const start = performance.now();
  run(words);
  return performance.now() - start;
}

function compare(title, work, baseline, { rounds = 7, prepare } = {}) {
  const pairs = Array.from({ length: rounds }, () => {
    prepare?.();
    return [milliseconds(work), milliseconds(baseline)];
  });
  const [own, base] = [0, 1].map(
    (side) => pairs.map((pair) => pair[side]).sort((a, b) => a - b)[rounds >> 1],
  );
  console.log(
    `${(own / base).toFixed(1).padStart(5)} x  ${title} (${Math.round(own)} ms against ${Math.round(base)} ms)`,
  );
}

/** Each function calls the one before it, and every other one is static. */
function compileChain(count) {
  const lines = Array.from(
    { length: count },
    (_, index) =>
      `${index % 2 ? "" : "static "}int f${index}(int x) { return ${index ? `f${index - 1}(x)` : "x"} + 1; }`,
  );
  fs.writeFileSync(path.join(folder, `${count}.c`), lines.join("\n"));
  run(["gcc", "-S", `${count}.c`]);
  run(["gcc", "-c", `${count}.s`]);
}

try {
  [10, 2000, 20000].forEach(compileChain);
  run(objmock("init", "demo"));
  const clean = () => fs.rmSync(path.join(folder, "build"), { recursive: true, force: true });
  compare("--symbol for a global, against node -e 0", wrap("--symbol", "f1", "10.o"), NODE);
  compare("all functions, against node -e 0", wrap("10.o"), NODE);
  compare("libsqlite3.a, against objdump -d", wrap(SQLITE), ["objdump", "-d", SQLITE], { rounds: 3 });
  compare("generate for sqlite3.h, against node -e 0", objmock("generate", "--header", "sqlite3.h"), NODE);
  compare("objmock test, cold, against node -e 0", objmock("test", "demo"), NODE, {
    prepare: clean,
    rounds: 3,
  });
  compare("objmock test, nothing changed, against node -e 0", objmock("test", "demo"), NODE);
  for (const form of ["o", "s"])
    compare(`wrap .${form}, 20,000 functions against 2,000`, wrap(`20000.${form}`), wrap(`2000.${form}`), {
      rounds: 1,
    });
  const generate = (count) => objmock("generate", `${count}.o`, "--source", `${count}.c`);
  compare("generate, 20,000 functions against 2,000", generate(20000), generate(2000), { rounds: 1 });
} finally {
  fs.rmSync(folder, { recursive: true });
}
