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

function linux(name, cpu, triple, flags = []) {
  const compile = [`${triple}-gcc`, ...flags];
  return {
    name,
    cpu,
    compile,
    link: compile,
    run: [`qemu-${cpu}`, "-L", `/usr/${triple}`],
    binutils: `${triple}-`,
  };
}

/** The same target with clang, which borrows gcc's linker and C library. */
export function withClang(toolchain, ...flags) {
  const triple = toolchain.binutils.slice(0, -1);
  const compile = ["clang", `--target=${triple}`, "-isystem", `/usr/${triple}/include`, ...flags];
  return { ...toolchain, name: [toolchain.name.replace("gcc", "clang"), ...flags].join(" "), compile };
}

/** A toolchain that compiles with Debian's default clang, changed to clang 19. */
export function withClang19({ name, compile: [, ...flags], ...others }) {
  return { ...others, name: name.replace("clang", "clang-19"), compile: ["clang-19", ...flags] };
}

export const GCC = host("x86_64-gcc", "gcc");
export const CLANG = host("x86_64-clang", "clang", "clang -fuse-ld=lld");
export const CLANG_19 = host("x86_64-clang-19", "clang-19", "clang-19 -fuse-ld=lld");
export const CORTEX_M0 = board("thumb-m0-gcc", M0);
export const CORTEX_M4 = board("thumb-m4-gcc", M4);
export const CORTEX_M4_CLANG = board("thumb-m4-clang", M4_CLANG, M4);
export const CORTEX_M4_CLANG_19 = withClang19(CORTEX_M4_CLANG);
export const THUMB_LINUX = linux("thumb-linux-gcc", "arm", "arm-linux-gnueabihf", ["-mthumb"]);
export const A32 = linux("a32-gcc", "arm", "arm-linux-gnueabihf", ["-marm"]);
export const AARCH64 = linux("aarch64-gcc", "aarch64", "aarch64-linux-gnu");
export const RISCV64 = linux("riscv64-gcc", "riscv64", "riscv64-linux-gnu");
export const I386 = linux("i386-gcc", "i386", "i686-linux-gnu");

const RV32_GCC = words("riscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32 --specs=picolibc.specs");
const RV32_MEMORY =
  "__flash=0x80000000 __flash_size=0x200000 __ram=0x80200000 __ram_size=0x200000 __stack_size=0x10000";
export const RV32 = {
  name: "rv32-gcc",
  cpu: "riscv32",
  compile: RV32_GCC,
  link: [
    ...RV32_GCC,
    "--oslib=semihost",
    "--crt0=semihost",
    ...words(RV32_MEMORY).map((symbol) => `-Wl,--defsym=${symbol}`),
  ],
  run: words(
    "qemu-system-riscv32 -M virt -bios none -display none -monitor none -serial none -nic none -chardev stdio,id=out -semihosting-config enable=on,chardev=out -kernel",
  ),
  binutils: "riscv64-unknown-elf-",
};

export const TOOLCHAINS = [
  GCC,
  CLANG,
  CLANG_19,
  CORTEX_M0,
  CORTEX_M4,
  CORTEX_M4_CLANG,
  THUMB_LINUX,
  A32,
  AARCH64,
  RISCV64,
];
export const LINKERS = ["bfd", "gold", "lld", "mold"];

/** Every combination, as one object each, for `test.for`. */
export function combinations(choices) {
  return Object.entries(choices).reduce(
    (partial, [key, values]) =>
      partial.flatMap((earlier) => values.map((value) => ({ ...earlier, [key]: value }))),
    [{}],
  );
}
