// A temporary folder in which a test compiles, rewrites, links and runs, as a user would.
import { execFile } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { test as baseTest } from "vitest";
import { wrapFile } from "../../src/index.ts";
import { fixture, GCC, ROOT } from "./toolchains.js";

/** Certificates triple Node's start-up time, and nothing here uses the network. */
const ENVIRONMENT = {
  ...process.env,
  NODE_EXTRA_CA_CERTS: undefined,
  CC: undefined,
  OBJMOCK_DEBUG: undefined,
};

/** `test`, with a fresh workspace as `box`. */
export const test = baseTest.extend({
  // eslint-disable-next-line no-empty-pattern -- vitest reads a fixture's needs from this pattern
  box: async ({}, use) => {
    const box = new Workspace(fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "objmock-test-"))));
    await use(box);
    fs.rmSync(box.folder, { recursive: true, force: true });
  },
});

const asList = (flags) => (Array.isArray(flags) ? flags : flags.split(" ").filter(Boolean));

export class Workspace {
  toolchain = GCC;

  constructor(folder) {
    this.folder = folder;
  }

  use(toolchain) {
    this.toolchain = toolchain;
    return this;
  }

  path(name) {
    return path.resolve(this.folder, name);
  }

  write(name, content) {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), content);
    return name;
  }

  bytes(name) {
    return fs.readFileSync(this.path(name));
  }

  text(name) {
    return this.bytes(name).toString();
  }

  /** Gives the status, whatever it is. A missing tool fails the test by name. */
  try([program, ...args], { cwd = ".", env = {}, timeout = 200_000 } = {}) {
    const options = { cwd: this.path(cwd), env: { ...ENVIRONMENT, ...env }, timeout, maxBuffer: 2 ** 29 };
    return new Promise((resolve, reject) => {
      const child = execFile(program, args, options, (error, stdout, stderr) => {
        if (error?.code === "ENOENT")
          return reject(new Error(`${program} is missing: see scripts/debian-packages.txt`));
        const status = error ? (error.killed ? "timeout" : (error.code ?? error.signal)) : 0;
        resolve({ status, stdout, stderr: stderr.replace(/.*warning: nic .* has no peer\n/, "") });
      });
      child.stdin.end();
    });
  }

  /** It must succeed. Gives its standard output. */
  async must(command, options) {
    const { status, stdout, stderr } = await this.try(command, options);
    if (status !== 0)
      throw new Error(`${command.join(" ")}: ${status}\n${stdout.slice(-2000)}${stderr.slice(0, 4000)}`);
    return stdout;
  }

  /** Gives a folder for the PATH, with both commands in it. */
  installCommands() {
    fs.mkdirSync(this.path(".bin"));
    for (const name of ["objmock", "wrap-internal-symbols"])
      fs.symlinkSync(`${ROOT}dist/${name}.js`, this.path(`.bin/${name}`));
    return this.path(".bin");
  }

  objmock(...args) {
    return this.try([process.execPath, `${ROOT}dist/objmock.js`, ...args]);
  }

  tryWrap(...args) {
    return this.try([process.execPath, `${ROOT}dist/wrap-internal-symbols.js`, ...args]);
  }

  /** It must intercept every call. */
  wrap(...args) {
    return this.must([process.execPath, `${ROOT}dist/wrap-internal-symbols.js`, "--strict", ...args]);
  }

  /** Writes the mocks to `mocks/`, and must have nothing to warn of. */
  async generate(args, flags = "") {
    const cc = this.toolchain.compile.join(" ");
    const { status, stderr } = await this.objmock(
      "generate",
      ...asList(args),
      "--out-dir",
      "mocks",
      "--cc",
      cc,
      "--",
      ...asList(flags),
    );
    if (status !== 0 || stderr !== "") throw new Error(`generate: ${status}\n${stderr}`);
    return this.text("mocks/mocks.symbols").split("\n").filter(Boolean);
  }

  /** Compiles `source` as `name`. With no source, the file must exist. Gives the name of the result. */
  async compile(name, source, flags = "", form = "o") {
    if (source !== undefined) this.write(name, source);
    const output = `${path.parse(name).name}.${form}`;
    const mode = form === "s" ? "-S" : "-c";
    await this.must([
      ...this.toolchain.compile,
      "-I",
      fixture("calls"),
      "-I",
      "mocks",
      ...asList(flags),
      mode,
      name,
      "-o",
      output,
    ]);
    return output;
  }

  /** Compiles and rewrites one unit, as an object or as assembly. Gives the name of its object. */
  async unit(name, source, { flags = "-g", form = "o", options = [] } = {}) {
    const file = await this.compile(name, source, flags, form);
    // Starting Node for each of these would take minutes in all. The command is for options, and to word a refusal.
    const isDone = options.length === 0 && !(await wrapFile(this.path(file), { strict: true })).refused;
    if (!isDone) await this.wrap(...asList(options), file);
    const object = form === "s" ? await this.compile(file) : file;
    await this.checkWithReadelf(object);
    return object;
  }

  async checkWithReadelf(object) {
    const { stderr } = await this.try([
      "readelf",
      "-a",
      "-W",
      "--debug-dump=frames,info,decodedline,no-follow-links",
      object,
    ]);
    // readelf gives these two for clang's untouched DWARF 5 as well.
    const warnings = stderr.replace(/.*(loc_offset \d+ too big|indirect offset too big).*\n/g, "");
    if (warnings !== "") throw new Error(`readelf ${object}: ${warnings}`);
  }

  tryLink(files, flags = "") {
    return this.try([...this.toolchain.link, ...files, ...asList(flags), "-o", "program"]);
  }

  /** Links and runs. The linker must have nothing to say. */
  async run(files, flags = "", timeout = 60_000) {
    const link = await this.tryLink(files, flags);
    if (link.status !== 0 || link.stderr !== "") throw new Error(`link: ${link.status}\n${link.stderr}`);
    return this.try([...this.toolchain.run, "./program"], { timeout });
  }

  /** Builds `source` with check.h and runs it with the objects. It prints "ok" if all its checks hold. */
  async check(source, objects, { flags = "", linkFlags = "" } = {}) {
    const main = await this.compile("check.c", `#include "check.h"\n${source}`, flags);
    const { status, stdout, stderr } = await this.run([...objects, main], linkFlags);
    return status === 0 ? (stdout + stderr).trim() : `status ${status}: ${stdout}${stderr}`;
  }

  /** The four lines that open docs/commands.md, then `check` with `mocks.h` included. */
  async checkWithMocks(
    unitSource,
    testSource,
    { flags = "-g", generate = "--source unit.c", linkFlags = "" } = {},
  ) {
    const unit = await this.compile("unit.c", unitSource, flags);
    await this.generate([unit, ...asList(generate)], flags);
    await this.wrap("--symbols-from", "mocks/mocks.symbols", unit);
    const mocks = await this.compile("mocks/mocks.c", undefined, `${flags} ${STRICT_WARNINGS}`);
    return this.check(`#include "mocks.h"\n${testSource}`, [unit, mocks], { linkFlags });
  }

  binutil(tool, ...args) {
    return this.must([this.toolchain.binutils + tool, ...args]);
  }
}

export const STRICT_WARNINGS = "-Wall -Wextra -Werror -Wshadow -Wconversion -Wcast-qual";
