import type { Board } from "../../common/board.js";

const RAM = 0x20000000;

function cortexM(
  name: string,
  floatFlags: string[],
  machine: string[],
  megahertz: number,
  flash = 0,
  ram = RAM,
): Board {
  return {
    name,
    compiler: "arm-none-eabi-gcc",
    flags: ["-mthumb", `-mcpu=${name}`, ...floatFlags, `-DOBJMOCK_CLOCK_HZ=${megahertz}000000`],
    startUp: "arch/arm/board/start.c",
    linkerScript: "arch/arm/board/memory.ld",
    linkFlags: [
      "--specs=nosys.specs",
      "-nostartfiles",
      `-Wl,--defsym=objmock_flash=${flash},--defsym=objmock_ram=${ram}`,
    ],
    emulator: [
      "qemu-system-arm",
      "-M",
      ...machine,
      "-display",
      "none",
      "-monitor",
      "none",
      "-serial",
      "none",
      "-nic",
      "none",
      "-semihosting",
      "-kernel",
    ],
  };
}

/** The micro:bit has a real v6-M core, but its own 16 KiB of RAM would limit what can be tested. */
const ROOMY_MICROBIT = [
  "microbit",
  "-global",
  "nrf51-soc.sram-size=0x100000",
  "-global",
  "nrf51-soc.flash-size=0x100000",
];

export const boards: Board[] = [
  cortexM("cortex-m0", [], ROOMY_MICROBIT, 16),
  cortexM("cortex-m3", [], ["mps2-an385"], 25),
  cortexM("cortex-m4", ["-mfloat-abi=hard", "-mfpu=fpv4-sp-d16"], ["mps2-an386"], 25),
  // It starts in the secure state, whose view of memory is at these addresses.
  cortexM(
    "cortex-m33",
    ["-mfloat-abi=hard", "-mfpu=fpv5-sp-d16"],
    ["mps2-an505"],
    20,
    0x10000000,
    0x38000000,
  ),
];
