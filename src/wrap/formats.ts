// Tells what kind of file we were given, and opens it for editing.
import { isElf } from "../elf/headers.js";
import { Refusal } from "../support/errors.js";
import { isAssembly, openAssembly } from "./assembly/index.js";
import { openObject } from "./object/index.js";
import type { Opened } from "./plan/editor.js";

const COMPILE_FOR_ELF =
  "compile it with a toolchain that writes ELF, such as gcc on Linux or arm-none-eabi-gcc";

const FOREIGN_FORMATS: [magic: RegExp, what: string, remedy: string][] = [
  [/^(4243c0de|dec0170b)/, "LLVM bitcode, which has no machine code yet", "compile it with -fno-lto"],
  [/^(c[ef]faedfe|feedfac[ef]|cafebabe)/, "a Mach-O file", COMPILE_FOR_ELF],
  [/^(6486|4c01|64aa|c401|0000ffff|4d5a)/, "a COFF or PE file", COMPILE_FOR_ELF],
  [/^0061736d/, "a WebAssembly file", COMPILE_FOR_ELF],
];

export function open(file: string, bytes: Buffer, arch?: string): Opened {
  if (isElf(bytes)) return openObject(file, bytes);
  if (bytes.length === 0)
    throw new Refusal("the file is empty", "check the command that builds it, and build it again");
  refuseForeignFormat(bytes);
  if (isAssembly(file, bytes)) return openAssembly(file, bytes, arch);
  throw new Refusal(
    "this is not an ELF object",
    "give objmock the .o file that the compiler writes with -c, an archive of them, or a .s file",
  );
}

export function refuseForeignFormat(bytes: Buffer): void {
  const magic = bytes.toString("hex", 0, 4);
  const [, what, remedy] = FOREIGN_FORMATS.find(([pattern]) => pattern.test(magic)) ?? [];
  if (what && remedy) throw new Refusal(`this is ${what}, not an ELF object`, remedy);
}
