// What a 64-bit host needs to build a program with -m32.
import fs from "node:fs";
import path from "node:path";
import { Refusal } from "../../support/errors.js";
import type { Toolchain } from "../../toolchain/probe.js";
import type { Builder } from "../steps/builder.js";

/**
 * With -m32, Debian's compilers find the kernel's headers only through a link from gcc-multilib, which cannot be
 * installed beside a cross compiler. The host's own folder has the same headers.
 */
export async function borrowedHeaders(
  builder: Builder,
  given: string[],
  { includeFolders, family, version }: Toolchain,
): Promise<string[]> {
  if (!given.includes("-m32") || includeFolders.some(having("asm/errno.h"))) return [];
  const hostFolders = (await builder.toolchain([])).includeFolders;
  const isGlibc = hostFolders.some(having("gnu/stubs-64.h"));
  if (isGlibc && ![...includeFolders, ...hostFolders].some(having("gnu/stubs-32.h"))) {
    const libgcc = family === "gcc" ? `lib32gcc-${version}-dev` : "gcc-multilib";
    throw new Refusal(
      "-m32 needs the 32-bit C library, which is not installed",
      `install it; on Debian and Ubuntu: apt-get install libc6-dev-i386 ${libgcc}`,
    );
  }
  return hostFolders.filter(having("asm/errno.h"));
}

function having(header: string): (folder: string) => boolean {
  return (folder) => fs.existsSync(path.join(folder, header));
}
