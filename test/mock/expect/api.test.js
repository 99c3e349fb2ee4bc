import { expect } from "vitest";
import { CORTEX_M0 } from "../../helpers/toolchains.js";
import { STRICT_WARNINGS, test } from "../../helpers/workspace.js";

const SENSOR = `
  void select_chip(int on);
  int transfer(const unsigned char *command, unsigned char *answer, int size);
  static int scale(int raw) { return raw / 2; }
  int read_sensor(void) {
      const unsigned char command[2] = {0x80, 0};
      unsigned char answer[2];
      select_chip(1);
      transfer(command, answer, 2);
      select_chip(0);
      return scale(answer[1]);
  }`;

const SUITE = `#include "objmock.h"
  static void expect_transfer(const char *command) {
      transfer_mock_once(2, 0);
      transfer_mock_set_command_in((const unsigned char *)command, 2);
      transfer_mock_set_answer_out((unsigned char *)"\\0\\x2a", 2);
  }
  test(in_order) {
      objmock_strict_order(1);
      select_chip_mock_once(1);
      expect_transfer("\\x80");
      select_chip_mock_once(0);
      scale_mock_once(42, 7);
      assert_eq(7, read_sensor());
      assert_eq(2, objmock.select_chip.call_count);
  }
  test(out_of_order) {
      objmock_strict_order(1);
      expect_transfer("\\x80");
      select_chip_mock_once(1);
      read_sensor();
  }
  test(wrong_data) { expect_transfer("\\x81"); read_sensor(); }
  test(unmet) { scale_mock_once(1, 1); }`;

test.for([[], ["--target", "cortex-m0"]])(
  "out parameters, call order and a static, with %j",
  async (target, { box }) => {
    box.write("sensor.c", SENSOR);
    box.write("sensor_test.c", SUITE);
    const { stdout, stderr } = await box.objmock("test", ...target);
    expect(stderr).toBe("");
    expect(stdout).toContain("PASS sensor::in_order");
    expect(stdout).toContain("select_chip() called out of order: the next call should be of transfer()");
    expect(stdout).toMatch(
      /transfer\(command\): Memory mismatch[^]*81 00[^]*80 00\s+expected at sensor_test.c:3/,
    );
    expect(stdout).toContain("scale() called fewer times");
    expect(stdout).toContain("1 passed, 3 failed");
  },
);

test("a header with <stdbool.h> suits each API, and tiny numbers are told apart", async ({ box }) => {
  box.write("dose.h", "#include <stdbool.h>\nbool dose(double grams);\n");
  await box.generate("--header dose.h --api easymock");
  await box.compile("mocks/easyMock_dose.c", undefined, STRICT_WARNINGS);

  box.write("pump.c", '#include "dose.h"\nbool pump(void) { return dose(2e-9); }');
  box.write("pump_test.c", '#include "objmock.h"\ntest(small) { dose_mock_once(3e-9, true); pump(); }');
  expect((await box.objmock("test")).stdout).toMatch(/(?=.*2\.0+e-9).*3\.0+e-9/s);
});

test("only the functions that the tests use get the API, and a full pool says so", async ({ box }) => {
  box.use(CORTEX_M0);
  box.write("uses.c", "void f(void) { scale_mock_once(1, 1); /* transfer_mock(1) */ }");
  const output = await box.checkWithMocks(SENSOR, "int main(void) { for (;;) scale_mock_once(1, 1); }", {
    generate: "--source unit.c --test uses.c",
  });
  expect(output).toMatch(/pool for expectations is full.*OBJMOCK_POOL_BYTES/);
  expect(box.text("mocks/mocks.h")).not.toContain("transfer_mock");
  expect(await box.binutil("nm", "-u", "mocks.o")).not.toMatch(/malloc|printf/);
});
