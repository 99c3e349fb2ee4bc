// With --icf=safe a linker gives identical functions one address, unless it sees that the address is taken.
import { expect } from "vitest";
import { CLANG_19, combinations, GCC } from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const UNIT = `int on(void) { return 1; } int off(void) { return 2; } int up(void), down(void);
  int (*const table[])(void) = {up, down};
  int (*pick(int which))(void) { return which ? on : off; }`;
const CHECK = `extern int (*const table[])(void); int (*pick(int))(void);
  int __wrap_on(void) { return 7; } int __wrap_off(void) { return 7; }
  int __wrap_up(void) { return 7; } int __wrap_down(void) { return 7; }
  int main(void) {
    CHECK(14, pick(0)() + table[0]()); CHECK(0, pick(0) == pick(1)); CHECK(0, table[0] == table[1]); DONE();
  }`;

// mold 1.10 folds a function whose address another file takes even without objmock, so it is no judge.
test.for([
  ...combinations({ toolchain: [CLANG_19], linker: ["lld"], form: ["o", "s"] }),
  ...combinations({ toolchain: [GCC], linker: ["gold"], form: ["o", "s"] }),
])(
  "$linker, .$form: pointers to identical mocks stay different",
  async ({ toolchain, linker, form }, { box }) => {
    const flags = "-ffunction-sections";
    const options = "--pointers -s on,off,up,down";
    const unit = await box.use(toolchain).unit("unit.c", UNIT, { flags, form, options });
    const linkFlags = `-fuse-ld=${linker} -no-pie -Wl,--icf=safe`;
    expect(await box.check(CHECK, [unit], { flags, linkFlags })).toBe("ok");
  },
);
