import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const fixture = (name) => `${ROOT}fixtures/${name}`;

const words = (text) => text.split(" ");
const M0 = words("arm-none-eabi-gcc -mthumb -mcpu=cortex-m0");
const M4 = words("arm-none-eabi-gcc -mthumb -mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16");
const M4_CLANG = words(
  "clang --target=thumbv7em-none-eabihf -mcpu=cortex-m4 -mfloat-abi=hard -fshort-enums -isystem /usr/include/newlib",
);

function host(name, compile, link = compile) {
  return { name, cpu: "x86_64", compile: words(compile), link: words(link), run: [], binutils: "" };
}

/** The MPS2 board runs the code of every Cortex-M up to its own M4. */
export function board(name, compile, link = compile, machine = "mps2-an386") {
  const startUp = [
    "--specs=rdimon.specs",
    "-Wl,--section-start=.vectors=0,--undefined=vectors,-z,noexecstack",
  ];
  return {
    name,
    cpu: "arm",
    compile,
    link: [...link, ...startUp, fixture("calls/cortex-m-start.c")],
    run: words(
      `qemu-system-arm -M ${machine} -nographic -monitor none -serial none -nic none -semihosting -kernel`,
    ),
    binutils: "arm-none-eabi-",
  };
}

function armLinux(name, mode) {
  const compile = ["arm-linux-gnueabihf-gcc", mode];
  const run = words("qemu-arm -L /usr/arm-linux-gnueabihf");
  return { name, cpu: "arm", compile, link: compile, run, binutils: "arm-linux-gnueabihf-" };
}

export const GCC = host("x86_64-gcc", "gcc");
export const CLANG = host("x86_64-clang", "clang", "clang -fuse-ld=lld");
export const CORTEX_M0 = board("thumb-m0-gcc", M0);
export const CORTEX_M4 = board("thumb-m4-gcc", M4);
export const CORTEX_M4_CLANG = board("thumb-m4-clang", M4_CLANG, M4);
export const THUMB_LINUX = armLinux("thumb-linux-gcc", "-mthumb");
export const A32 = armLinux("a32-gcc", "-marm");

export const TOOLCHAINS = [GCC, CLANG, CORTEX_M0, CORTEX_M4, CORTEX_M4_CLANG, THUMB_LINUX, A32];
export const LINKERS = ["bfd", "gold", "lld", "mold"];

/** Every combination, as one object each, for `test.for`. */
export function combinations(choices) {
  return Object.entries(choices).reduce(
    (partial, [key, values]) =>
      partial.flatMap((earlier) => values.map((value) => ({ ...earlier, [key]: value }))),
    [{}],
  );
}
