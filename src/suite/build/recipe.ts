// The flags and runtime with which a suite is built.
import path from "node:path";
import { isSameFile, realPath } from "../../support/files/paths.js";
import { packagePath } from "../../support/package-files.js";
import { compilingFlags, type Flag, parseFlags, withRoles, wordsOf } from "../../toolchain/flags/flags.js";
import { keepCallsFlags } from "../../toolchain/keep-calls.js";
import type { Warn } from "../../warnings/codes.js";
import type { BuildRecipe, Runtime, UnitRules } from "../model/recipe.js";
import type { Platform, Suite } from "../model/suite.js";
import { compileRuntime, RUNTIME_INCLUDE, withoutExtraChecks } from "../objects/runtime.js";
import type { Builder } from "../steps/builder.js";
import { allSettled } from "../steps/jobs.js";
import { borrowedHeaders } from "./narrow-host.js";
import { type RecordedFlags, recordedFlags } from "./recorded-flags.js";
import { cppLinkFlags, flagsFor, hasCppLibrary, isCppSource } from "../../toolchain/language.js";

export interface NativeOptions {
  platform: Platform;
  folder: string;
  coverage: boolean;
  printCalls: boolean;
  isDebugged: boolean;
}

/** With these the test and the runner would lack the C library, or floating point. */
const BARE_CODE =
  /^-(nostd(inc|lib)|nodefaultlibs|nostartfiles|nolibc|mgeneral-regs-only|mno-(sse2?|80387))$/;

/** The emulated boards have far more RAM than the default is made for. */
const ROOMY_POOL = "-DOBJMOCK_POOL_BYTES=65536";

const NATIVE_RULES: UnitRules = {
  style: { privateTypes: "all", isTraced: true },
  exposesVariables: true,
  followsSource: true,
  readsTest: true,
};

export async function nativeRecipe(
  builder: Builder,
  suite: Suite,
  { platform, folder, coverage, printCalls, isDebugged }: NativeOptions,
  warn: Warn,
): Promise<BuildRecipe> {
  const { board, runner } = platform;
  // The user's own board has the C library and the start-up code that the user's flags give it.
  const isForUnitAlone = ({ name }: Flag): boolean =>
    (board !== undefined || !runner) && BARE_CODE.test(name);
  const forUnitAlone = wordsOf(compilingFlags(suite.flags).filter(isForUnitAlone));
  const given = wordsOf(compilingFlags(suite.flags).filter((flag) => !isForUnitAlone(flag)));
  const probing = builder.step(
    path.join(folder, "cflags"),
    ["cflags", process.env.PATH],
    async () => ({ inputs: [], outputs: [], result: await keepCallsFlags(builder.compiler) }),
    { isSameAnywhere: true },
  );
  // If the toolchain's probe fails first, that is the error to report.
  probing.catch(() => undefined);
  const plainToolchain = await builder.toolchain([...(board?.flags ?? []), ...given]);
  const borrowed = runner ? [] : await borrowedHeaders(builder, given, plainToolchain);
  const recordedFor = async (source: string): Promise<RecordedFlags | undefined> => {
    const command = suite.commands.get(realPath(source));
    return command && recordedFlags(command, { builder, platform, given, toolchain: plainToolchain, warn });
  };
  const flagsWith = (recorded: Flag[] = []): string[] => [
    ...(board?.flags ?? []),
    // Valgrind cannot read clang's DWARF 5.
    "-gdwarf-4",
    ...wordsOf(recorded),
    ...given,
    ...borrowed.flatMap((include) => ["-idirafter", include]),
    "-fno-lto",
    ...stopsAtFindings(given),
  ];

  const recorded = await recordedFor(suite.unit);
  const commonFlags = flagsWith(recorded?.shared);
  const probed = await builder.toolchain(commonFlags);
  const toolchain = { ...probed, includeFolders: [...probed.includeFolders, ...borrowed] };
  const hasCpp = [suite.test, suite.unit, ...furtherSources(suite)].some(isCppSource);
  const runtime = (defined: Set<string>): Runtime => {
    const hasOwnOutput = runner && defined.has("objmock_output");
    const platformSources = board ? [board.startUp] : hasOwnOutput ? [] : ["runtime/runner/host.c"];
    const hooks = commonFlags.some((flag) => flag.startsWith("-fsanitize="))
      ? ["runtime/runner/sanitizers.c"]
      : [];
    const standInLibrary = hasCpp && !hasCppLibrary(toolchain) ? ["runtime/cpp/bare.c"] : [];
    return {
      unchecked: ["runtime/runner/main.c"],
      platform: [...hooks, ...platformSources, ...standInLibrary],
      sources: ["runtime/test/check.c", "runtime/compare/compare.c"],
      flags: [],
    };
  };
  // The unit's steps wait for each other, so another core can compile the runtime meanwhile. The link reports errors.
  compileRuntime(builder, commonFlags, runtime(new Set(["objmock_output"]))).catch(() => undefined);

  const sources = await allSettled(
    furtherSources(suite).map(async (source) => {
      const own = await recordedFor(source);
      return { source, flags: flagsFor(source, own ? flagsWith(own.all) : commonFlags) };
    }),
  );
  const counting = coverage ? ["--coverage"] : [];
  const boardFlags = board
    ? [...board.linkFlags, "-T", packagePath(board.linkerScript), "-Wl,--gc-sections,-z,noexecstack"]
    : [];
  const needsRoomyPool = board && !commonFlags.join().includes("OBJMOCK_POOL_BYTES");
  // Ours come last, so that they hide none of the project's headers.
  const withOurHeaders = [...commonFlags, `-I${suite.folder}`, RUNTIME_INCLUDE];
  const unitFlags = [...flagsWith(recorded?.all), ...forUnitAlone, ...(await probing), ...counting];
  const givenForLink = wordsOf(withRoles(suite.flags, "link").filter((flag) => !isForUnitAlone(flag)));
  return {
    toolchain,
    rules: NATIVE_RULES,
    unitFlags: flagsFor(suite.unit, unitFlags),
    ...(isCppSource(suite.test) && { unitFlagsInTest: flagsFor(suite.test, unitFlags) }),
    // The test calls the unit's functions, whose names may be those of built-ins.
    testFlags: flagsFor(suite.test, [
      "-Werror=implicit-function-declaration",
      ...withOurHeaders,
      "-fno-builtin",
    ]),
    mockFlags: [
      ...withoutExtraChecks(flagsFor("mocks.c", withOurHeaders)),
      "-fno-builtin",
      // All of their debug information takes a third of their time.
      ...(isDebugged || given.some((flag) => flag.startsWith("-g")) ? [] : ["-g1"]),
      ...(printCalls ? [] : ["-DOBJMOCK_TRACES_NO_ARGUMENTS"]),
      ...(needsRoomyPool ? [ROOMY_POOL] : []),
    ],
    sources,
    commonFlags,
    linkFlags: [
      ...counting,
      ...boardFlags,
      ...linkingNeedsOf(sources.flatMap(({ flags }) => flags)),
      ...givenForLink,
      ...(hasCpp ? cppLinkFlags(toolchain, givenForLink) : []),
    ],
    program: path.join(suite.folder, "program"),
    hookPrefixes: ["objmock"],
    isOnOwnBoard: !board && !toolchain.isUnix,
    runtime,
  };
}

export function furtherSources({ flags, unit, test }: Suite): string[] {
  const taken = [unit, test];
  return withRoles(flags, "source")
    .map(({ name }) => name)
    .filter((source) => !taken.some((other) => isSameFile(other, source)) && taken.push(source));
}

/** This small runtime tells nobody of its findings but the terminal, so it must end the test. */
function stopsAtFindings(flags: string[]): string[] {
  return flags.includes("-fsanitize-minimal-runtime") ? ["-fno-sanitize-recover=all"] : [];
}

/** A further source may have flags of its own that call for a library. */
function linkingNeedsOf(flags: string[]): string[] {
  const needsLibrary = /^(--coverage|-fprofile-arcs|-fsanitize=.*|-fopenmp.*|-pthread)$/;
  return [...new Set(wordsOf(parseFlags(flags).filter(({ name }) => needsLibrary.test(name))))];
}
