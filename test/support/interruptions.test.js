// Whatever stops a run, the user's file is the old one or the new one, and nothing else is left.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { expect } from "vitest";
import { ROOT } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const WRAP = [process.execPath, `${ROOT}dist/wrap-internal-symbols.js`];
const SOURCE = "static int inner(void) { return 0; } int main(void) { return inner(); }";

/** Gives the bytes of work/unit.o, which is alone in its folder. */
async function loneObject(box) {
  const bytes = box.bytes(await box.compile("unit.c", SOURCE));
  box.write("work/unit.o", bytes);
  return bytes;
}

const filesLeft = (box) => fs.readdirSync(box.path("work"));

/** Runs the command with `action`, a C statement, in the middle of its first write to a file in work/. */
async function wrapWithFault(box, action) {
  const source = `
    #define _GNU_SOURCE
    #include <errno.h>
    #include <signal.h>
    #include <stdio.h>
    #include <string.h>
    #include <sys/syscall.h>
    #include <unistd.h>
    ssize_t write(int file, const void *data, size_t size) {
      static int writes;
      char link[64], path[4096] = "";
      sprintf(link, "/proc/self/fd/%d", file);
      if (readlink(link, path, sizeof path - 1) > 0 && strstr(path, "${box.folder}/work/")) {
        if (writes++ == 0) size /= 2;
        else { ${action} }
      }
      return syscall(SYS_write, file, data, size);
    }`;
  await box.must(["gcc", "-shared", "-fPIC", box.write("fault.c", source), "-o", "fault.so"]);
  return box.try([...WRAP, "work/unit.o"], { env: { LD_PRELOAD: box.path("fault.so") } });
}

test("a full disk leaves the original", async ({ box }) => {
  const before = await loneObject(box);
  expect(await wrapWithFault(box, "errno = ENOSPC; return -1;")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^work\/unit.o: error: cannot write it: the disk is full\n {2}free/),
  });
  expect(box.bytes("work/unit.o")).toEqual(before);
  expect(filesLeft(box)).toEqual(["unit.o"]);
});

test.for(["SIGINT", "SIGTERM", "SIGHUP"])(
  "%s during the write waits for its end",
  async (signal, { box }) => {
    await loneObject(box);
    await box.wrap("unit.o");
    expect((await wrapWithFault(box, `raise(${signal});`)).status).toBe(signal);
    expect(box.bytes("work/unit.o")).toEqual(box.bytes("unit.o"));
    expect(filesLeft(box)).toEqual(["unit.o"]);
  },
);

test("SIGKILL during the write leaves the original, and the next run tidies up", async ({ box }) => {
  const before = await loneObject(box);
  expect((await wrapWithFault(box, "raise(SIGKILL);")).status).toBe("SIGKILL");
  expect(box.bytes("work/unit.o")).toEqual(before);
  await box.wrap("work/unit.o");
  expect(filesLeft(box)).toEqual(["unit.o"]);
});

test("a read-only folder leaves the original", async ({ box }) => {
  const before = await loneObject(box);
  // Permissions bind root only once it gives up this capability.
  const asUser = process.getuid() === 0 ? ["setpriv", "--bounding-set", "-dac_override"] : [];
  fs.chmodSync(box.path("work"), 0o555);
  const { status, stderr } = await box.try([...asUser, ...WRAP, "work/unit.o"]);
  fs.chmodSync(box.path("work"), 0o755);

  expect(status).toBe(1);
  expect(stderr).toMatch(/^work\/unit.o: error: cannot write it: permission denied\n {2}check/);
  expect(box.bytes("work/unit.o")).toEqual(before);
  expect(filesLeft(box)).toEqual(["unit.o"]);
});

test("parallel runs on one file do not collide", async ({ box }) => {
  await loneObject(box);
  await box.wrap("unit.o");
  await Promise.all(Array.from({ length: 8 }, () => box.wrap("work/unit.o")));
  expect(box.bytes("work/unit.o")).toEqual(box.bytes("unit.o"));
  expect(filesLeft(box)).toEqual(["unit.o"]);
});

test.for(["generate --source unit.c", "test"])(
  "Ctrl-C ends all that `%s` started",
  async (words, { box }) => {
    box.write("unit.c", SOURCE);
    box.write("unit_test.c", '#include "objmock.h"\n');
    box.write("slow-cc", "#!/bin/sh\nsleep 500 &\necho $! >> pids\nwait\n");
    fs.chmodSync(box.path("slow-cc"), 0o755);
    const args = [`${ROOT}dist/objmock.js`, ...words.split(" "), "--cc", "./slow-cc"];
    const command = spawn(process.execPath, args, { cwd: box.folder, stdio: "ignore" });
    const running = async () => {
      const pids = fs.existsSync(box.path("pids")) ? box.text("pids").trim().split("\n") : [];
      return (await box.try(["ps", "-o", "args=", "-p", pids.join()])).stdout.includes("sleep 500");
    };

    await expect.poll(running, { timeout: 60_000 }).toBe(true);
    command.kill("SIGINT");

    expect(await once(command, "exit")).toEqual([null, "SIGINT"]);
    await expect.poll(running, { timeout: 10_000 }).toBe(false);
  },
);

test("the result is the same with the cache empty, full, damaged, or out of reach", async ({ box }) => {
  const original = await loneObject(box);
  fs.cpSync(`${ROOT}dist`, box.path("copy/dist"), {
    recursive: true,
    filter: (file) => !file.endsWith("cache"),
  });
  fs.symlinkSync(`${ROOT}node_modules`, box.path("copy/node_modules"));
  // A file in the place of its folder stands for a read-only installation.
  box.write("copy/dist/cache", "");
  await box.wrap("unit.o");

  const expectSameResult = async (folder) => {
    box.write("work/unit.o", original);
    const command = [process.execPath, "copy/dist/wrap-internal-symbols.js", "work/unit.o"];
    await box.must(command, { env: { XDG_CACHE_HOME: box.path(folder) } });
    expect(box.bytes("work/unit.o")).toEqual(box.bytes("unit.o"));
  };
  for (const folder of ["cache", "cache", "unit.c"]) await expectSameResult(folder);

  const cached = fs.readdirSync(box.path("cache/objmock"));
  expect(cached).toHaveLength(2);
  const flipBit = (bytes, at) => bytes.fill(bytes[at] ^ 0x10, at, at + 1);
  const damages = [
    (bytes) => bytes.subarray(0, 400_000),
    (bytes) => bytes.subarray(0, 0),
    (bytes) => bytes.fill(0),
    (bytes) => bytes.fill(0xa5, bytes.length >> 1, (bytes.length >> 1) + 4096),
    ...[3, 5000].map((at) => (bytes) => flipBit(bytes, at)),
    (bytes) => flipBit(bytes, bytes.length - 1),
  ];
  const files = cached.map((name) => `cache/objmock/${name}`);
  const inodes = () => files.map((file) => fs.statSync(box.path(file)).ino);
  for (const damage of damages) {
    const damaged = files.map((file) => box.bytes(box.write(file, damage(box.bytes(file)))));
    await expectSameResult("cache");
    files.forEach((file, index) => expect(box.bytes(file).equals(damaged[index]), file).toBe(false));
  }

  const rebuilt = inodes();
  await expectSameResult("cache");
  expect(inodes()).toEqual(rebuilt);
});

test("a reader that closes the pipe does not stop the work", async ({ box }) => {
  const original = await loneObject(box);
  const names = ["a.o", "b.o", "c.o"].map((name) => box.write(name, original));
  await box.wrap("unit.o");
  await box.must(["sh", "-c", '"$@" 2>&1 | true', "sh", ...WRAP, "missing.o", ...names]);
  for (const name of names) expect(box.bytes(name)).toEqual(box.bytes("unit.o"));
});

test("a full disk on standard output is named", async ({ box }) => {
  await loneObject(box);
  const { status, stderr } = await box.try([
    "sh",
    "-c",
    '"$@" > /dev/full',
    "sh",
    ...WRAP,
    "--json",
    "unit.o",
  ]);
  expect(status).toBe(1);
  expect(stderr).toMatch(/output: error: cannot write it: the disk is full/);
});

test("a full cache loses its oldest entries", async ({ box }) => {
  for (const file of ["package.json", "objmock.js", "objmock.bundle.js"])
    box.write(`copy/dist/${file}`, fs.readFileSync(`${ROOT}dist/${file}`));
  box.write("copy/package.json", fs.readFileSync(`${ROOT}package.json`));
  for (let age = 1; age <= 500; age++) {
    box.write(`copy/dist/cache/${age}.step`, "");
    fs.utimesSync(box.path(`copy/dist/cache/${age}.step`), 1000 - age, 1000 - age);
  }
  await box.must([process.execPath, "copy/dist/objmock.js", "--version"]);
  const left = fs.readdirSync(box.path("copy/dist/cache"));
  expect(left).toHaveLength(300);
  expect(left).toEqual(expect.arrayContaining(["1.step", "299.step", expect.stringMatching(/bytecode$/)]));
});
