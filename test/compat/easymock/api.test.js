import { expect } from "vitest";
import { STRICT_WARNINGS, test } from "../../helpers/workspace.js";

/** The type of each matcher for numbers, by the end of its name. */
const NUMBERS = {
  char: "char",
  u_char: "unsigned char",
  short: "short",
  u_short: "unsigned short",
  int: "int",
  u_int: "unsigned",
  long: "long",
  u_long: "unsigned long",
  long_long: "long long",
  u_long_long: "unsigned long long",
  float: "float",
  double: "double",
  long_double: "long double",
  int128: "__int128",
  uint128: "unsigned __int128",
};

const NUMBER_CHECKS = Object.entries(NUMBERS).map(
  ([name, type]) => `{
      ${type} one = 1, two = 2;
      char message[EASYMOCK_MAX_CMP_ERR];
      TRUE(cmp_${name}(&one, &one, "p", message) == 0);
      TRUE(cmp_${name}(&one, &two, "p", message) != 0);
  }`,
);

const SUITE = `#include <string.h>
  #define TRUE(condition) CHECK(1, !!(condition))
  #include "easyMock_bus.h"
  #include "easyMock_clock.h"
  /* It also starts afresh for the next case. */
  #define FAILED_WITH(text) TRUE(!easyMock_check() && strstr(easyMock_getErrorStr(), text)); easyMock_init()
  static int never(const void *a, const void *b, const char *name, char *message) {
      strcpy(message, "my own words");
      return 1;
  }
  int main(void) {
      struct point here = {1, 2}, there = {1, 3};
      int given = 7, taken = 0;
      char bytes[3] = "";
      unsigned count;
      easyMock_init();
      TRUE(!easyMock_checkCallsOrder());
      tick_ExpectAndReturn();
      send_ExpectAndReturn("a", 1, 5, cmp_str, NULL);
      receive_ExpectReturnAndOutput(&taken, NULL, 2, cmp_pointer, NULL, &given, "hi", 3);
      receive_ExpectReturnAndOutput(NULL, NULL, 3, NULL, NULL, NULL, NULL, 0);
      draw_ExpectAndReturn(here, &here, cmp_point, cmp_deref_ptr_point);
      say_ExpectAndReturn("x", 4, cmp_str);
      TRUE(send("a", 9) == 5 && receive(&taken, bytes) == 2 && taken == 7 && !strcmp(bytes, "hi"));
      TRUE(receive(&taken, bytes) == 3 && taken == 7 && say("x", 1, 2) == 4);
      draw(here, &here);
      tick();
      TRUE(easyMock_check() == 1);

      easyMock_init();
      tick();
      FAILED_WITH("tick");
      tick_ExpectAndReturn();
      FAILED_WITH("fewer");
      send_ExpectAndReturn("a", 1, 5, cmp_str, never);
      send("b", 1);
      TRUE(!easyMock_check() && strstr(easyMock_getErrorArr(&count)[1], "my own words") && count == 2);
      FAILED_WITH("text");
      draw_ExpectAndReturn(here, &here, cmp_point, NULL);
      draw(there, &here);
      FAILED_WITH("y");
      draw_ExpectAndReturn(here, &here, NULL, cmp_deref_ptr_point);
      draw(here, &there);
      FAILED_WITH("y");
      easyMock_setPrintCallStack(true);
      easyMock_setCheckCallsOrder(true);
      TRUE(easyMock_printCallStack() && easyMock_checkCallsOrder());
      tick_ExpectAndReturn();
      say_ExpectAndReturn("x", 4, NULL);
      say("x");
      tick();
      FAILED_WITH("out of order");

      ${NUMBER_CHECKS.join("\n")}
      DONE();
  }`;

test(
  "the mocks of two headers link together, and collect each kind of error",
  { tags: ["quick"] },
  async ({ box }) => {
    box.write("clock.h", "void tick(void);");
    box.write(
      "bus.h",
      `#pragma once
    struct point { int x, y; };
    int send(const char *text, int size);
    int receive(int *value, void *bytes);
    void draw(struct point at, const struct point *to);
    int say(const char *format, ...);`,
    );
    await box.generate("--api easymock --header bus.h --header clock.h --generate-comparator-of point");
    const objects = await Promise.all(
      ["bus", "clock"].map((name) => box.compile(`mocks/easyMock_${name}.c`, undefined, STRICT_WARNINGS)),
    );
    expect(await box.check(SUITE, objects)).toBe("ok");
  },
);

test("a struct's matcher compares its pointers and unions too", async ({ box }) => {
  box.write(
    "event.h",
    "struct event { void (*handler)(void); int *source; union { char key; long code; } data; };",
  );
  await box.generate("--api easymock --header event.h --generate-comparator-of event");
  const mocks = await box.compile("mocks/easyMock_event.c", undefined, STRICT_WARNINGS);
  const source = `#include "easyMock_event.h"
    int main(void) {
        static struct event plain, same, other_source, other_code;
        static int place;
        char message[EASYMOCK_MAX_CMP_ERR];
        other_source.source = &place;
        other_code.data.code = 0x10000;
        CHECK(0, cmp_event(&plain, &same, "p", message));
        CHECK(-1, cmp_event(&plain, &other_source, "p", message));
        CHECK(-1, cmp_event(&plain, &other_code, "p", message));
        DONE();
    }`;
  expect(await box.check(source, [mocks])).toBe("ok");
});
