import { TAG } from "./attributes.js";

export const THUMB = "thumb";
export const A32 = "a32";

/** What we must know of a file's CPU and ABI to write code that it can run. */
export interface Variant {
  littleEndian: boolean;
  hasThumb2: boolean;
  /** `b.w`, `movw` and `movt`, which v8-M Baseline has without the rest of Thumb-2. v6-M has only `b`, reaching 2 KiB. */
  hasWideJump: boolean;
  /** Loading pc from the stack changes between Thumb and A32, as from ARMv5 on. On ARMv4T only `bx` does. */
  popChangesMode: boolean;
  isMicrocontroller: boolean;
  /** The code may be in memory that cannot be read, so no constants may stand among it. */
  isExecuteOnly: boolean;
  /** Firmware runs where it was linked, and its linker scripts make no room for a GOT. */
  absoluteAddresses: boolean;
  /** It has the FPU's registers. With MVE it may have them and still no floating-point instructions. */
  hasFpu: boolean;
  /** The vector extension of Armv8.1-M, also called Helium. */
  hasMve: boolean;
  /** Floating-point arguments and results travel in the FPU's registers. */
  hardFloat: boolean;
}

/** Values of Tag_CPU_arch. */
export const CPU_ARCH = {
  v4: 1,
  v4T: 2,
  v5T: 3,
  v6T2: 8,
  v6K: 9,
  v7: 10,
  v6M: 11,
  v6SM: 12,
  v7EM: 13,
  v8MBase: 16,
  v8MMain: 17,
};
const WITHOUT_THUMB2 = [CPU_ARCH.v6K, CPU_ARCH.v6M, CPU_ARCH.v6SM, CPU_ARCH.v8MBase];

export interface FileFacts {
  littleEndian: boolean;
  /** It has a .note.GNU-stack section. */
  isForLinux: boolean;
  /** One of its sections has the flag SHF_ARM_PURECODE. */
  isExecuteOnly: boolean;
}

export const SHF_ARM_PURECODE = 0x20000000;

export function variantOf(attributes: Map<number, number>, file: FileFacts): Variant {
  const architecture = attributes.get(TAG.cpuArch) ?? CPU_ARCH.v4T;
  const profile = String.fromCharCode(attributes.get(TAG.profile) ?? 0);
  const hasThumb2 = architecture >= CPU_ARCH.v6T2 && !WITHOUT_THUMB2.includes(architecture);
  const hasMve = (attributes.get(TAG.mveArch) ?? 0) > 0;
  const hasFpu = hasMve || (attributes.get(TAG.fpArch) ?? 0) > 0;
  return {
    littleEndian: file.littleEndian,
    hasThumb2,
    hasWideJump: hasThumb2 || architecture === CPU_ARCH.v8MBase,
    // ARMv4 has no Thumb to change to, and no `bx`.
    popChangesMode: architecture !== CPU_ARCH.v4T,
    isMicrocontroller: profile === "M",
    isExecuteOnly: file.isExecuteOnly,
    absoluteAddresses: profile === "M" || profile === "R" || (profile !== "A" && !file.isForLinux),
    hasFpu,
    hasMve,
    hardFloat: attributes.get(TAG.vfpArguments) === 1,
  };
}
