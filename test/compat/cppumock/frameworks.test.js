import fs from "node:fs";
import { expect } from "vitest";
import { ROOT } from "../../helpers/toolchains.js";
import { test } from "../../helpers/workspace.js";

const FRAMEWORKS = [
  { name: "cmocka", passed: "[  PASSED  ] 1 test", failed: /0x4 != 0x3|4 != 3/ },
  { name: "cpputest", passed: "OK (1 tests", failed: /Unexpected parameter value to parameter "channel"/ },
  {
    name: "googletest",
    passed: "[  PASSED  ] 1 test",
    failed: /Mocked read_millivolts\(channel\): 4 is not equal to 3[^]*\[ {2}FAILED {2}\] Battery/,
  },
];

test.for(FRAMEWORKS)(
  "the $name example mocks a static, and a wrong call is that framework's failure",
  async ({ name, passed, failed }, { box }) => {
    fs.cpSync(`${ROOT}examples/frameworks`, box.folder, {
      recursive: true,
      filter: (file) => !file.endsWith("/build"),
    });
    const env = { PATH: `${box.installCommands()}:${process.env.PATH}` };
    const make = () => box.try(["sh", "-c", `make -s ${name} 2>&1`], { env });
    expect(await make()).toMatchObject({ status: 0, stdout: expect.stringContaining(passed) });
    box.write("battery.c", box.text("battery.c").replace("CHANNEL 3", "CHANNEL 4"));
    expect(await make()).toMatchObject({ status: 2, stdout: expect.stringMatching(failed) });
  },
);

test("CppUMock gets each kind of parameter and result", async ({ box }) => {
  box.write(
    "io.h",
    `#include <stdbool.h>
    double io(bool on, unsigned long size, const char *name, void *raw, int *out, float gain);
    const char *label(void);`,
  );
  await box.generate("--api cppumock --replace --header io.h --output-parameter io.out");
  box.write(
    "t.cpp",
    `#include <CppUTest/CommandLineTestRunner.h>
    #include <CppUTestExt/MockSupport.h>
    extern "C" {
    #include "io.h"
    }
    TEST_GROUP(Io) {};
    TEST(Io, Forwards) {
        int given = 7, got = 0;
        mock().expectOneCall("io")
            .withParameter("on", true)
            .withParameter("size", 5ul)
            .withParameter("name", "n")
            .withPointerParameter("raw", &got)
            .withOutputParameterReturning("out", &given, sizeof given)
            .withParameter("gain", 0.5)
            .andReturnValue(1.5);
        mock().expectOneCall("label").andReturnValue("text");
        DOUBLES_EQUAL(1.5, io(true, 5, "n", &got, &got, 0.5f), 0);
        STRCMP_EQUAL("text", label());
        LONGS_EQUAL(7, got);
        mock().checkExpectations();
        mock().clear();
    }
    int main(int argc, char **argv) { return RUN_ALL_TESTS(argc, argv); }`,
  );
  await box.must(["g++", "t.cpp", await box.compile("mocks/mocks.c"), "-lCppUTestExt", "-lCppUTest"]);
  expect(await box.must(["./a.out"])).toContain("OK (1 tests");
});
