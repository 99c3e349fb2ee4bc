import type { Board } from "../../common/board.js";

const EMULATOR =
  "qemu-system-riscv32 -M virt -bios none -display none -monitor none -serial stdio -nic none -kernel";

export const boards: Board[] = [
  {
    name: "rv32",
    compiler: "riscv64-unknown-elf-gcc",
    flags: ["-march=rv32imac", "-mabi=ilp32", "--specs=picolibc.specs"],
    startUp: "arch/riscv/board/start.c",
    linkerScript: "arch/riscv/board/memory.ld",
    linkFlags: ["-nostartfiles"],
    emulator: EMULATOR.split(" "),
  },
];
