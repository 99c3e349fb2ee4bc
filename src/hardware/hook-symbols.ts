// Gives the hooks that an object calls the names that runtime/hardware/hooks.c has for them.
import { mockNameOf } from "../analysis/program/names.js";
import { SHN } from "../elf/constants.js";
import { renameSymbol } from "../elf/edit.js";
import type { ElfObject } from "../elf/model.js";
import type { Toolchain } from "../toolchain/probe.js";
import { isAccessHook } from "./compilers.js";
import type { Source } from "./source/source.js";

const COPY = /^mem(cpy|move|set)$/;
const WRITTEN = "objmock_written_";

/** For the assignment of a struct, such a compiler calls memcpy and not a hook. The mock of memcpy must not get that. */
export function copiesLookLikeCalls({ family, version }: Toolchain): boolean {
  return family === "clang" && version < 16;
}

/** Gives the source's own calls of memcpy another name, until `nameHooks` takes it away again. */
export function hideWrittenCopies(source: Source): void {
  for (const [position, { text }] of source.tokens.entries())
    if (COPY.test(text) && !source.isRemoved(position)) source.replace(position, WRITTEN + text);
}

export interface HookNaming {
  hasHiddenCopies: boolean;
  /** All its code is under test. */
  isUnit: boolean;
  /** It is a test, whose own calls of these give memory to the addresses that they fill. */
  providingCopies: string[];
}

export function nameHooks(object: ElfObject, { hasHiddenCopies, isUnit, providingCopies }: HookNaming): void {
  for (const symbol of object.symbols) {
    const isImported = symbol.section === SHN.UNDEF;
    let { name } = symbol;
    if (hasHiddenCopies && name.startsWith(WRITTEN)) name = name.slice(WRITTEN.length);
    else if (hasHiddenCopies && isImported && COPY.test(name)) name = `__tsan_${name}`;
    if (isImported && providingCopies.includes(name)) name = `__tsan_${name}`;
    if (isUnit && isAccessHook(name)) name = mockNameOf(name);
    if (name !== symbol.name) renameSymbol(symbol, name);
  }
}
