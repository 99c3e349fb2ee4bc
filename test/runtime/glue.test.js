// The build glue, through examples/glue, and the tutorial.
import fs from "node:fs";
import { expect } from "vitest";
import { ROOT } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

/** Gives a function that runs shell commands with objmock on the PATH. */
function shellIn(box, example) {
  if (example)
    fs.cpSync(`${ROOT}examples/${example}`, box.folder, {
      recursive: true,
      filter: (file) => !file.endsWith("/build"),
    });
  const env = {
    PATH: `${box.installCommands()}:${process.env.PATH}`,
    CCACHE_DIR: box.path(".ccache"),
    CCACHE_HARDLINK: "1",
  };
  return (commands) => box.must(["sh", "-ec", commands], { env });
}

test("Make: under -j and with ccache, also from its cache and after a flag changes", async ({ box }) => {
  const shell = shellIn(box, "glue");
  for (const clean of ["true", "rm -r build"]) {
    expect(await shell(`${clean}; make -s -j4 CC='ccache gcc'`)).toMatch(
      /3 passed, 0 failed\nthe static was mocked/,
    );
  }
  expect(
    await shell(
      "make -s build/mockable/thermostat.o OBJMOCK_WRAP_FLAGS='-s adc_read'; nm build/mockable/thermostat.o",
    ),
  ).not.toContain("__wrap_heater_set");
});

test.for([
  ["ccache", "-G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_C_COMPILER_LAUNCHER=ccache", 2],
  ["a board", '--toolchain "$(objmock path cortex-m.cmake)" -DOBJMOCK_TARGET=cortex-m0', 1],
  ["an emulator", "--toolchain linux-arm.cmake", 2],
])("CMake: with %s", async ([, options, count], { box }) => {
  const shell = shellIn(box, "glue");
  box.write(
    "linux-arm.cmake",
    'set(CMAKE_SYSTEM_NAME Linux)\nset(CMAKE_C_COMPILER arm-linux-gnueabihf-gcc)\nset(CMAKE_CROSSCOMPILING_EMULATOR "qemu-arm;-L;/usr/arm-linux-gnueabihf")\n',
  );
  expect(
    await shell(
      `cmake -B build ${options} && cmake --build build -j4 && ctest --test-dir build -j4 --output-on-failure`,
    ),
  ).toContain(`0 tests failed out of ${count}`);
  expect(await shell("nm build/libmockable.a")).toContain("__wrap_read_celsius");
});

test("Meson: with the ccache that it finds by itself", async ({ box }) => {
  expect(await shellIn(box, "glue")("meson setup build && meson test -C build --print-errorlogs")).toMatch(
    /ccache[^]*Ok: +2/,
  );
});

test("the tutorial's commands do what it says", async ({ box }) => {
  const shell = shellIn(box);
  const blocks = fs
    .readFileSync(`${ROOT}docs/tutorial.md`, "utf8")
    .matchAll(/^(?:.*`(\S+)`:\n\n)?```(\w+)\n([^]*?)^```/gm);
  let output = "";
  let commands = 0;
  for (const [, file, language, text] of blocks) {
    if (language === "sh")
      output = await shell(`${commands++ ? "cd demo; " : ""}(${text.trim()}) 2>&1 || true`);
    else if (language === "text") expect(output).toContain(text);
    else fs.appendFileSync(box.path(`demo/${file}`), text);
  }
  expect(commands).toBeGreaterThan(5);
});
