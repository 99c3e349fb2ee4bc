// Decides what a preprocessed file needs in order to run without its hardware, and changes its text to match.
// The user's own files are never changed. docs/firmware.md describes the result.
import { ARCHITECTURES } from "../../arch/index.js";
import type { SourceDeclaration } from "../header/parse.js";
import { parseFlags, withRoles, wordsOf } from "../toolchain/flags/flags.js";
import type { Toolchain } from "../toolchain/probe.js";
import { addCounts, neutralise, removeForeignAttributes } from "./assembly/edits.js";
import { foreignAmong } from "./assembly/foreign.js";
import { findAssembly, type InlineAssemblyUses, instructionsIn } from "./assembly/statements.js";
import { whyNoHooks } from "./compilers.js";
import { copiesLookLikeCalls, hideWrittenCopies } from "./hook-symbols.js";
import { addTurns, type ShownStores, watchableLoops, type WatchedLoop } from "./loops/edits.js";
import { findLoops } from "./loops/find.js";
import { markBitFieldUsers, mayTouchRegisters } from "./registers.js";
import { removeAttributes } from "./source/attributes.js";
import type { Source } from "./source/source.js";

/** On a host the hardware is missing. On one of our emulated boards it is there, and on the user's we touch nothing. */
export type Place = "host" | "emulator" | "board";

export interface Setting {
  place: Place;
  compiler: string[];
  flags: string[];
  toolchain: Toolchain;
  /** The file is to have the hooks for registers even if it does not seem to need them. */
  needsHooks: boolean;
  /** It is to have none, whatever it seems to need. */
  refusesHooks?: boolean;
  countsAssembly: boolean;
  /** The compiler must not conclude that any of its functions cannot throw. See src/toolchain/keep-handlers.ts. */
  keepsHandlers?: boolean;
  /** The forced-inline functions that must not be inlined, because they have mocks. */
  uninlined: string[];
  /** The function is a part of the code under test. Only those have their loops watched. */
  isUnderTest(declaration: SourceDeclaration): boolean;
  hasMock(declaration: SourceDeclaration): boolean;
}

export interface Translation {
  hasHooks: boolean;
  /** Its accesses or its loops report to the runtime, and so must the mocks. */
  isWatched: boolean;
  /** It would not compile for this CPU as it is, and so neither may another file with the same headers. */
  isForeign: boolean;
  /** The functions that a loop without an exit may call. */
  calledForEver: string[];
}

/** What the added text calls. They are in runtime/hardware. */
const DECLARATIONS = [
  "void objmock_asm_ran(const char *);",
  "void objmock_asm_clear(const volatile void *, __typeof__(sizeof 0));",
  "void objmock_loop_turn(unsigned long *, int, ...);",
  "void objmock_uses_bit_fields(void);",
];

export async function translate(source: Source, setting: Setting): Promise<Translation> {
  if (setting.uninlined.length > 0) removeAttributes(source, /^always_inline$/, new Set(setting.uninlined));
  if (setting.keepsHandlers) addCallsThatMayThrow(source);
  if (setting.place === "board")
    return { hasHooks: false, isWatched: false, isForeign: false, calledForEver: [] };

  const assembly = findAssembly(source);
  const editsBefore = source.editCount;
  const foreign =
    setting.place === "host"
      ? await removeForeignCode(source, assembly, setting)
      : { statements: [], variables: [] };
  const isForeign = source.editCount > editsBefore;
  const own = assembly.statements.filter((statement) => !foreign.statements.includes(statement));
  if (setting.countsAssembly) addCounts(source, own);

  const loops = loopsUnderTest(source, assembly, foreign, setting);
  const seemsToNeedHooks =
    setting.place === "host" && (mayTouchRegisters(source) || loops.some(({ waits }) => waits));
  const hasHooks =
    (setting.needsHooks || seemsToNeedHooks) &&
    !setting.refusesHooks &&
    !whyNoHooks(setting.toolchain, setting.flags);
  addTurns(source, loops, hasHooks ? shownStores(source, setting) : "too few");
  if (hasHooks && setting.toolchain.family === "gcc") markBitFieldUsers(source, source.functions);

  if (hasHooks && copiesLookLikeCalls(setting.toolchain)) hideWrittenCopies(source);

  const declarations = DECLARATIONS.join(" ");
  if (source.editCount > 0)
    source.insertAtStart(source.unit.outline ? `extern "C" { ${declarations} }` : declarations);
  const calledForEver = loops.flatMap(({ hasNoExit, callees }) =>
    hasNoExit ? callees.map(({ name }) => name) : [],
  );
  return {
    hasHooks,
    isWatched: hasHooks || loops.some(({ hasNoExit }) => hasNoExit),
    isForeign,
    calledForEver,
  };
}

/** clang has no flag for this. The function is in runtime/cpp/core.c, and does nothing. */
function addCallsThatMayThrow(source: Source): void {
  const plain = source.functions.filter(
    ({ declaration }) => !declaration.isConstant && declaration.attributes.length === 0,
  );
  for (const { open } of plain) source.insertAfter(open, "objmock_may_throw();");
  source.insertAtStart('extern "C" void objmock_may_throw();');
}

/** clang reports no store of an unusual size. And once it has inlined a function, it takes its caller's locals for its own. */
function shownStores(source: Source, { toolchain, flags }: Setting): ShownStores {
  if (toolchain.family === "gcc") return "all";
  const level = flags.findLast((flag) => /^-O/.test(flag)) ?? "-O0";
  const isOptimised = level !== "-O0" && !flags.join(" ").includes("-Xclang -O0");
  const hasUnusualSizes =
    source.wordsLike(/^(_BitInt|_*(ext_)?vector_(size|type)_*)$/).length > 0 ||
    source
      .wordsLike(/^double$/)
      .some((position) => [-1, 1].some((step) => source.textAt(position + step) === "long"));
  return isOptimised || hasUnusualSizes ? "too few" : "all but to locals";
}

async function removeForeignCode(
  source: Source,
  assembly: InlineAssemblyUses,
  setting: Setting,
): Promise<InlineAssemblyUses> {
  const { compiler, flags, toolchain } = setting;
  const foreign = await foreignAmong(assembly, {
    command: [...compiler, ...wordsOf(withRoles(parseFlags(flags), "target"))],
    syntax: ARCHITECTURES.find(({ name }) => name === toolchain.cpu)?.inlineAssembly,
    hasIntelSyntax: flags.includes("-masm=intel"),
  });
  neutralise(source, foreign);
  removeForeignAttributes(source, toolchain.cpu);
  return foreign;
}

function loopsUnderTest(
  source: Source,
  all: InlineAssemblyUses,
  foreign: InlineAssemblyUses,
  setting: Setting,
): WatchedLoop[] {
  // In C++ an operator or a reference may hide what lets a loop end.
  if (source.unit.outline) return [];
  // These wait or order memory on any CPU, and give the loop nothing new.
  const isIdle = (instruction: string): boolean =>
    /^(nop|pause|yield|wf[ie]|[di]sb|dmb|fence|cpsi[de])\b/i.test(instruction);
  const harmless = all.statements.filter(
    ({ text, outputs }) => outputs.length === 0 && instructionsIn(text).every(isIdle),
  );
  const idleAssembly = new Set(
    [...foreign.statements, ...foreign.variables, ...harmless].map(({ start }) => start),
  );
  // A variable that is bound to a register has no address, which watching it would need.
  const bound = all.variables.filter((variable) => !foreign.variables.includes(variable));
  const functions = source.functions.filter(({ declaration }) => setting.isUnderTest(declaration));
  const watched = new Map(
    functions.map((found) => {
      const hasBound = bound.some(({ start }) => found.open < start && start < found.close);
      return [found, hasBound ? undefined : findLoops(source, found)];
    }),
  );
  return watchableLoops(source, { watched, idleAssembly, hasMock: setting.hasMock });
}
