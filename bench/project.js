// A project for the benchmark: 20 units of 40 functions, each of which calls one of a header's 200 driver functions.
import fs from "node:fs";
import path from "node:path";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Gives the names of the units. */
export function writeProject(folder, unitCount = 20) {
  const write = (name, lines) => fs.writeFileSync(path.join(folder, name), `${lines.join("\n")}\n`);
  fs.mkdirSync(folder);
  write("drivers.h", [
    "#include <stddef.h>",
    "#include <stdint.h>",
    ...times(200, (index) => `int driver${index}(uint32_t channel, const uint8_t *data, size_t size);`),
  ]);
  return times(unitCount, (unit) => {
    const driverOf = (index) => `driver${(unit * 10 + index) % 200}`;
    const nameOf = (index) => `unit${unit}_step${index}`;
    // Every other function is static, and the next one calls it.
    const functions = times(40, (index) => [
      `${index % 2 === 0 ? "static " : ""}int ${nameOf(index)}(int value)`,
      "{",
      "    const uint8_t data[2] = {1, 2};",
      `    const int status = ${driverOf(index)}((uint32_t)value, data, sizeof data);`,
      "    if (status < 0)",
      "        return status;",
      `    return status + ${index % 2 === 0 ? "value" : `${nameOf(index - 1)}(value)`};`,
      "}",
    ]);
    const tests = times(10, (index) => [
      `test(step${index})`,
      "{",
      `    objmock.${driverOf(2 * index + 1)}.retval = 3;`,
      `    objmock.${nameOf(2 * index)}.retval = 4;`,
      `    assert_eq(7, ${nameOf(2 * index + 1)}(5));`,
      `    assert_eq(5, objmock.${driverOf(2 * index + 1)}.args.arg0);`,
      "}",
    ]);
    write(`unit${unit}.c`, ['#include "drivers.h"', ...functions.flat()]);
    write(`unit${unit}_test.c`, ['#include "objmock.h"', ...tests.flat()]);
    return `unit${unit}.c`;
  });
}
