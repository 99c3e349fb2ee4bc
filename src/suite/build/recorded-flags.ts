// Which of a file's flags in compile_commands.json its test build takes. The project may be built by
// another compiler, for another CPU, so each flag that may not fit is tried first.
import fs from "node:fs";
import path from "node:path";
import { digestOf } from "../../support/digest.js";
import { shortPath } from "../../support/files/paths.js";
import type { CompileCommand } from "../../toolchain/compile-commands.js";
import { runCompiler } from "../../toolchain/compiler.js";
import { type Flag, parseFlags, valuesOf, withRoles, wordsOf } from "../../toolchain/flags/flags.js";
import { withAbsolutePaths } from "../../toolchain/flags/paths.js";
import { placementFor } from "../../toolchain/flags/placement.js";
import type { Toolchain } from "../../toolchain/probe.js";
import type { Warning } from "../../warnings/codes.js";
import type { Platform } from "../model/suite.js";
import type { Builder } from "../steps/builder.js";

export interface RecordedFlags {
  /** For the file itself. */
  all: Flag[];
  /** For the test, the mocks and the link too, which must agree with it on macros and on the ABI. */
  shared: Flag[];
}

interface Setting {
  builder: Builder;
  platform: Platform;
  /** The user's flags for the test build. */
  given: string[];
  toolchain: Toolchain;
  warn(warning: Warning): void;
}

/** These would change how the test's own code behaves, and its unit need not agree with it on them. */
const ONLY_FOR_ITSELF =
  /^-(O.*|w|pg|f(freestanding|fast-math|finite-math-only|unsafe-math.*|single-precision-constant|instrument-func.*))$/;
/** A newer compiler may not accept the file without these. */
const FORGIVING = /^-(w|Wno-(error=.*|implicit.*|int-conversion|incompatible.*|return-(type|mismatch)))$/;
/** These need a library or a loader that a board may not have. */
const NEEDS_SYSTEM =
  /^-(-coverage|pthread|pg|f(sanitize.*|profile.*|test-coverage|openmp.*|stack-protector.*|pi[ce]|PI[CE]))$/;
/** Like our runtime, it calls a function with floating-point values. */
const PROBE = `long double objmock_half(long double x);
long double objmock_half(long double x) { return x / 2; }
int main(void) { return objmock_half(0) > 0; }
`;

export async function recordedFlags(command: CompileCommand, setting: Setting): Promise<RecordedFlags> {
  const written = parseFlags(command.flags, command.folder);
  const flags = withAbsolutePaths(written, command.folder);
  for (const { name } of written.filter((flag) => flag.name.startsWith("@")))
    setting.warn({
      code: "missing-file",
      file: shortPath(command.source),
      message: `compile_commands.json names the file of flags ${name.slice(1)}, which does not exist`,
      remedy: "have your build write it again",
    });
  const isSameMachine = isForThisMachine(command, flags, setting);
  const { runner, board } = setting.platform;
  const isCpuChosen = board || (runner && withRoles(parseFlags(setting.given), "target").length > 0);

  const wanted = flags.filter(({ name, role }) => {
    if (role === "target") return isSameMachine && !isCpuChosen;
    if (role === "diagnostics") return FORGIVING.test(name);
    // The test and the mocks need the C library's headers, and the unit finds its own first.
    return role === "code" || role === "standard" || (role === "preprocessor" && name !== "-nostdinc");
  });
  const doubtful = wanted.filter(({ role }) => role !== "preprocessor" && role !== "standard");
  const unsupported = runner && !isSameMachine ? doubtful.filter(({ name }) => NEEDS_SYSTEM.test(name)) : [];
  const tried = doubtful.filter((flag) => !unsupported.includes(flag));
  const leftOut = [...unsupported, ...(await rejectedAmong(tried, setting))];

  const mattering = leftOut.filter(({ role }) => role !== "diagnostics");
  if (mattering.length > 0) {
    const [names, compiler] = [wordsOf(mattering).join(" "), setting.builder.compiler.join(" ")];
    setting.warn({
      code: "dropped-flag",
      file: shortPath(command.source),
      message: `it is compiled without ${names} from compile_commands.json, with which ${compiler} cannot build a test here`,
      remedy: "if the code depends on that, test with the project's own compiler: pass --cc, or --target",
    });
  }
  const all = wanted.filter((flag) => !leftOut.includes(flag));
  return { all, shared: all.filter(({ name }) => !ONLY_FOR_ITSELF.test(name)) };
}

/** A cross compiler has its machine in its name, or in --target. Any other is taken to be for the host. */
function isForThisMachine(
  { compiler }: CompileCommand,
  flags: Flag[],
  { platform, toolchain }: Setting,
): boolean {
  const program = path.basename(compiler.at(-1) ?? "");
  const machine =
    valuesOf(flags, "-target").at(-1) ?? /^(.+-.+)-(gcc|cc|clang)[-\d.]*(\.exe)?$/.exec(program)?.[1];
  const withoutVendor = (triple: string): string => triple.replace(/-(pc|unknown)-/, "-");
  if (machine !== undefined) return withoutVendor(machine) === withoutVendor(toolchain.machine);
  return platform.runner === undefined;
}

async function rejectedAmong(
  flags: Flag[],
  { builder, platform, toolchain, given }: Setting,
): Promise<Flag[]> {
  if (flags.length === 0) return [];
  const base = [...(platform.board?.flags ?? []), ...wordsOf(withRoles(parseFlags(given), "target"))];
  const name = path.join(
    builder.folder,
    "shared",
    `flags-${digestOf([...base, ...wordsOf(flags)]).slice(0, 10)}`,
  );

  const positions = await builder.step(name, [base, wordsOf(flags)], async () => {
    // Some flags make the compiler write further files beside its output.
    const scratch = `${name}.trial`;
    fs.mkdirSync(scratch, { recursive: true });
    const works = async (chosen: Flag[]): Promise<boolean> => {
      const words = [...base, ...wordsOf(chosen)];
      const mode = platform.runner ? ["-c"] : placementFor(parseFlags(words));
      const command = [
        ...builder.compiler,
        "-Werror",
        ...words,
        ...mode,
        "-x",
        "c",
        "-",
        "-o",
        `${scratch}/probe`,
      ];
      return (await runCompiler(command, { input: PROBE })).status === 0;
    };
    const rejected: number[] = [];
    if (!(await works(flags))) {
      const accepted: Flag[] = [];
      for (const [position, flag] of flags.entries()) {
        if (await works([...accepted, flag])) accepted.push(flag);
        else rejected.push(position);
      }
    }
    fs.rmSync(scratch, { recursive: true, force: true });
    return { inputs: toolchain.programs, outputs: [], result: rejected };
  });
  return positions.map((position) => flags[position]!);
}
