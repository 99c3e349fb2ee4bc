// Whole-process times, each as a ratio to a baseline that runs in turn with it. See docs/speed.md.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { writeProject } from "./project.js";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "objmock-bench-"));
// Certificates triple Node's start-up time, which would flatter every ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
const run = ([program, ...args]) => execFileSync(program, args, { cwd: folder, env, stdio: "ignore" });
const bin = (name) => [process.execPath, fileURLToPath(new URL(`../dist/${name}.js`, import.meta.url))];
const wrap = (...args) => [...bin("wrap-internal-symbols"), "-o", "out", ...args];
const objmock = (...args) => [...bin("objmock"), ...args];
const remove = (...names) =>
  names.forEach((name) => fs.rmSync(path.join(folder, name), { recursive: true, force: true }));

/** `npm run bench -- PATTERN` times only the rows that match. */
const WANTED = new RegExp(process.argv[2] ?? "");
const NODE = [process.execPath, "-e", "0"];
const SQLITE = execFileSync("gcc", ["-print-file-name=libsqlite3.a"]).toString().trim();

function milliseconds(words) {
  const start = performance.now();
  run(words);
  return performance.now() - start;
}

/** The peak of resident memory, from GNU time. */
function megabytes(words) {
  run(["time", "--format", "%M", "--output", "memory", ...words]);
  return Number(fs.readFileSync(path.join(folder, "memory"), "utf8")) / 1024;
}

function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}

function printRow(title, goal, own, base, unit) {
  const ratio = own / base;
  const digits = ratio < 0.1 ? 2 : 1;
  const detail = `${Math.round(own)} against ${Math.round(base)} ${unit}`;
  console.log(
    `| ${title} | ${ratio.toFixed(digits)} | ${goal} | ${ratio <= goal ? "yes" : "no"} | ${detail} |`,
  );
}

function compareTimes(title, goal, work, baseline, { rounds = 21, keepsBuild = false, before } = {}) {
  if (!WANTED.test(title)) return;
  // The first run fills objmock's cache of compiled code.
  run(work);
  const [own, base] = [[], []];
  for (let round = 0; round < rounds; round++) {
    // objmock does not write a file that is already right.
    remove("out", "mocks", ...(keepsBuild ? [] : ["build"]));
    before?.(round);
    own.push(milliseconds(work));
    base.push(milliseconds(baseline));
  }
  printRow(title, goal, median(own), median(base), "ms");
}

function compareSizes(title, commandFor) {
  if (!WANTED.test(`${title}, 20,000`)) return;
  [2000, 20000].forEach(compileChain);
  const [large, small] = [commandFor(20000), commandFor(2000)];
  compareTimes(`${title}, 20,000 functions against 2,000: time`, 10, large, small, { rounds: 3 });
  printRow("The same: memory", 10, megabytes(large), megabytes(small), "MB");
}

/** Each function calls the one before it, and every other one is static. All of them need a saving seam. */
function compileChain(count) {
  if (fs.existsSync(path.join(folder, `${count}.o`))) return;
  const lines = Array.from({ length: count }, (_, index) => {
    const storage = index % 2 === 0 ? "static " : "";
    const value = index === 0 ? "x" : `f${index - 1}(x)`;
    return `${storage}int f${index}(int x) { return ${value} + 1; }`;
  });
  lines.push("int outside(int); int top(int x) { return outside(x); }\n");
  fs.writeFileSync(path.join(folder, `${count}.c`), lines.join("\n"));
  run(["gcc", "-S", `${count}.c`]);
  run(["gcc", "-c", `${count}.s`]);
}

/** A suite whose unit reads a register `count` times. */
function pollingSuite(count) {
  const name = `poll-${count}`;
  fs.mkdirSync(path.join(folder, name));
  const unit = "void wait(long turns) { while (turns-- > 0) (void)*(volatile int *)0x40000000; }";
  const check = `assert_eq(${count}, objmock_register_read_count((int *)0x40000000));`;
  fs.writeFileSync(path.join(folder, name, "poll.c"), unit);
  fs.writeFileSync(
    path.join(folder, name, "poll_test.c"),
    `#include "objmock.h"\ntest(waits) { wait(${count}); ${check} }`,
  );
  return objmock("test", name, "--build-dir", `${name}/build`);
}

function timeRegisterAccess() {
  if (!WANTED.test("register")) return;
  const READS = 10_000_000;
  const [many, none] = [pollingSuite(READS), pollingSuite(0)];
  [many, none].forEach(run);
  const extra = median(Array.from({ length: 7 }, () => milliseconds(many) - milliseconds(none)));
  printRow("A register access on the host, against 1,000 ns", 1, (extra * 1e6) / READS, 1000, "ns");
}

function timeProject() {
  const units = writeProject(path.join(folder, "project"));
  const test = objmock("test", "project");
  const compile = ["sh", "-c", units.map((unit) => `gcc -g -c project/${unit} -o out`).join(" && ")];
  compareTimes("The project, cold, against `gcc -g -c` of its units", 3, test, compile, { rounds: 5 });
  const edit = (round) =>
    fs.appendFileSync(
      path.join(folder, "project/unit7_test.c"),
      `test(added_${round}) { assert_eq(1, 1); }\n`,
    );
  compareTimes("The project after an edit of one test file", 8, test, NODE, {
    rounds: 11,
    keepsBuild: true,
    before: edit,
  });
}

try {
  compileChain(10);
  run(objmock("init", "demo"));
  const generate = (...args) => objmock("generate", "--out-dir", "mocks", ...args);

  console.log("| Work | Ratio | Goal | Met | Median |\n|---|---|---|---|---|");
  compareTimes("`--symbol` for another file's global", 1.5, wrap("--symbol", "outside", "10.o"), NODE);
  compareTimes("`--symbol` for the object's own global", 1.5, wrap("--symbol", "f1", "10.o"), NODE);
  compareTimes("All functions of a small object", 1.8, wrap("10.o"), NODE);
  compareTimes("`libsqlite3.a`, against `objdump -d`", 3, wrap(SQLITE), ["objdump", "-d", SQLITE], {
    rounds: 5,
  });
  if (WANTED.test("libsqlite3.a"))
    printRow("The same: memory, against 400 MB", 1, megabytes(wrap(SQLITE)), 400, "MB");
  compareTimes("`generate` for `sqlite3.h`", 3.5, generate("--header", "sqlite3.h"), NODE);
  compareTimes("`objmock test`, one small suite, cold", 9, objmock("test", "demo"), NODE, { rounds: 7 });
  compareTimes("The same with nothing changed", 3, objmock("test", "demo"), NODE, { keepsBuild: true });
  timeProject();
  timeRegisterAccess();
  compareSizes("`.o`", (count) => wrap(`${count}.o`));
  compareSizes("`.s`", (count) => wrap(`${count}.s`));
  compareSizes("`generate`", (count) => generate(`${count}.o`, "--source", `${count}.c`));
} finally {
  fs.rmSync(folder, { recursive: true });
}
