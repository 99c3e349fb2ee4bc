import fs from "node:fs";
import path from "node:path";
import { Refusal } from "../support/errors.js";

/** The Debian packages of the tools that we know. */
const PACKAGES: [tool: RegExp, debianPackage: string][] = [
  [/^cc$/, "gcc"],
  [/^arm-none-eabi-gcc$/, "gcc-arm-none-eabi libnewlib-arm-none-eabi"],
  [/^riscv64-unknown-elf-gcc$/, "gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf"],
  [/^(.+-(?:linux-gnu\w*|elf))-gcc$/, "gcc-$1"],
  [/^qemu-system-riscv\d+$/, "qemu-system-misc"],
  [/^qemu-(?!system)\w+$/, "qemu-user"],
  [/^llvm-cov$/, "llvm"],
  [/^(gcc|clang|gdb|gdb-multiarch|gcovr|valgrind|ccache|qemu-system-arm)(-\d+)?$/, "$&"],
];

export function findTool(name: string): string | undefined {
  const candidates = name.includes("/")
    ? [name]
    : (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, name));
  return candidates.find((file) => fs.existsSync(file) && fs.statSync(file).isFile());
}

export function requireTool(name: string): string {
  const found = findTool(name);
  if (found) return found;
  if (name.includes("/")) throw new Refusal("no such program", "check the path", name);
  const [pattern, debianPackage] = PACKAGES.find(([tool]) => tool.test(name)) ?? [];
  const remedy =
    pattern && debianPackage
      ? `install it; on Debian and Ubuntu: apt-get install ${name.replace(pattern, debianPackage)}`
      : "check its name, and that it is on the PATH";
  throw new Refusal(`${name} is not installed`, remedy);
}
