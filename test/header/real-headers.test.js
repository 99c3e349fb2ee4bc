// Every function of real headers gets a mock that compiles. gcc's -aux-info lists the functions, and
// the compiler compares each mock's type with the function's.
import { expect } from "vitest";
import { CLANG, CORTEX_M4, GCC } from "../helpers/toolchains.js";
import { STRICT_WARNINGS, test } from "../helpers/workspace.js";

const STANDARD_HEADERS =
  `aio arpa/inet assert complex ctype dirent dlfcn errno fcntl fenv float fmtmsg fnmatch ftw glob grp iconv
  inttypes langinfo libgen limits locale math monetary mqueue net/if netdb netinet/in netinet/tcp nl_types poll pthread pwd regex
  sched search semaphore setjmp signal spawn stdarg stdatomic stdbool stddef stdint stdio stdlib string strings sys/ioctl sys/ipc sys/mman
  sys/msg sys/resource sys/select sys/sem sys/shm sys/socket sys/stat sys/statvfs sys/time sys/times sys/types sys/uio sys/un
  sys/utsname sys/wait syslog termios threads time uchar ulimit unistd utime utmpx wchar wctype wordexp`.split(
    /\s+/,
  );

const SETS = [
  { name: "glibc", toolchain: GCC, flags: "-D_GNU_SOURCE", least: 3000 },
  {
    name: "fortified glibc",
    toolchain: GCC,
    flags: "-D_GNU_SOURCE -O1 -D_FORTIFY_SOURCE=2 -D_FILE_OFFSET_BITS=64",
    least: 3000,
  },
  { name: "glibc with clang", toolchain: CLANG, flags: "-D_GNU_SOURCE", least: 2000 },
  { name: "newlib", toolchain: CORTEX_M4, flags: "-D_GNU_SOURCE", least: 1200 },
  {
    name: "sqlite, zlib and Lua",
    toolchain: GCC,
    flags: "-I/usr/include/lua5.4",
    headers: ["sqlite3", "zlib", "lua"],
    least: 450,
  },
];

async function headersThatCompile(box, flags) {
  const usable = [];
  for (const header of STANDARD_HEADERS) {
    box.write("one.c", `#include <${header}.h>\n`);
    if (
      box.toolchain.cpu === "x86_64" ||
      (await box.try([...box.toolchain.compile, ...flags, "-fsyntax-only", "one.c"])).status === 0
    )
      usable.push(header);
  }
  return usable;
}

async function functionsByCompiler(box, flags) {
  if (box.toolchain === CLANG) {
    const tree = await box.must(["clang", ...flags, "-fsyntax-only", "-Xclang", "-ast-dump", "-xc", "all.h"]);
    return [...tree.matchAll(/^[|`]-FunctionDecl (?!.* implicit ).* (\w+) '/gm)].map(([, name]) => name);
  }
  await box.must([
    ...box.toolchain.compile,
    ...flags,
    "-fsyntax-only",
    "-aux-info",
    "listed",
    "-xc",
    "all.h",
  ]);
  return [...box.text("listed").matchAll(/^\/\* \S+:\d+:[NO][CF] \*\/ .*?(\w+) \((?!\*)/gm)].map(
    ([, name]) => name,
  );
}

test.for(SETS)("$name", async ({ name, toolchain, flags: flagText, headers, least }, { box }) => {
  const flags = flagText.split(" ");
  const included = headers ?? (await headersThatCompile(box.use(toolchain), flags));
  box.write("all.h", included.map((header) => `#include <${header}.h>\n`).join(""));
  const functions = [...new Set(await functionsByCompiler(box, flags))];

  await box.generate("--header all.h --only *", flags);

  const members = box.text("mocks/mocks.h").match(/(?<=^ +struct objmock_control_of_\w+ )\w+(?=;)/gm);
  console.log(`${name}: ${members.length} mocks for ${functions.length} functions`);
  expect(members.sort()).toEqual(functions.sort());
  expect(functions.length).toBeGreaterThan(least);
  await box.must([
    ...toolchain.compile,
    ...flags,
    ...STRICT_WARNINGS.split(" "),
    "-fsyntax-only",
    "mocks/mocks.c",
  ]);
  const assignments = functions.map((f) => `#undef ${f}\n objmock.${f}.func = ${f};`).join("\n");
  box.write("types.c", `#include "mocks/mocks.h"\nvoid assign(void) {\n${assignments}\n}\n`);
  await box.must([
    ...toolchain.compile,
    ...flags,
    "-Werror",
    "-Wno-deprecated-declarations",
    "-fsyntax-only",
    "types.c",
  ]);
});
