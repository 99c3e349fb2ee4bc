// From addresses in a running test to places in its source, with the toolchain's addr2line.
import fs from "node:fs";
import { shortPath } from "../../support/files/paths.js";
import { packagePath } from "../../support/package-files.js";
import { runCompiler } from "../../toolchain/compiler.js";
import { findTool } from "../../toolchain/tools.js";
import type { BuiltSuite } from "../model/suite.js";
import { shortened } from "../../cpp/demangle.js";

export interface Place {
  file: string;
  line: number;
  function: string;
}

/**
 * `mainAddress` is where `main` was in that run. Without it, the addresses count from `main`.
 * An address gets no place if it is not in the user's code, or if the tools are missing.
 */
export async function locate(
  suite: BuiltSuite,
  compiler: string[],
  mainAddress: bigint | undefined,
  addresses: bigint[],
): Promise<(Place | undefined)[]> {
  const tool = async (name: string): Promise<string | undefined> => {
    const { stdout } = await runCompiler([...compiler, `-print-prog-name=${name}`]);
    return findTool(stdout) ?? findTool(name);
  };
  const [addr2line, nm] = await Promise.all([tool("addr2line"), tool("nm")]);
  if (!addr2line || !nm || addresses.length === 0) return [];

  const linked = /^([\da-f]+) T main$/m.exec((await runCompiler([nm, "-g", suite.program])).stdout)?.[1];
  // The lowest bit of a function's address may only give its instruction set.
  const distance = (mainAddress ?? 0n) - BigInt(`0x${linked ?? "0"}`);
  const shift = mainAddress === undefined ? distance : distance & ~1n;
  const input = addresses
    .map((address) => `0x${BigInt.asUintN(64, address - shift).toString(16)}\n`)
    .join("");
  const answers = (await runCompiler([addr2line, "-f", "-C", "-e", suite.program], { input })).stdout.split(
    "\n",
  );

  return addresses.map((_, index) => {
    const [, file = "??", line = "0"] = /^(.*):(\d+)/.exec(answers[2 * index + 1] ?? "") ?? [];
    const isOurs =
      ["runtime", "arch"].some((folder) => file.startsWith(packagePath(folder))) ||
      shortPath(file).startsWith(suite.folder) ||
      file.includes("/include/c++/");
    if (file === "??" || line === "0" || isOurs || !fs.existsSync(file)) return undefined;
    return {
      file: shortPath(file),
      line: Number(line),
      function: shortened(answers[2 * index] ?? "").replace(/^objmock_(static|test)_/, ""),
    };
  });
}
