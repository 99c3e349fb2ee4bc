// What an ARM object must record about code that is added to it.
// Reference: AAELF32, "Mapping symbols", and "Exception Handling ABI for the Arm Architecture" (EHABI).
import { remembered } from "../../src/collections.js";
import { SHF, STB, STT } from "../../src/elf/constants.js";
import { addSymbol, appendBytes, ensureRelocationTable } from "../../src/elf/edit.js";
import type { ElfObject, ElfSymbol, Section } from "../../src/elf/model.js";
import type { Code } from "../code.js";
import { R_ARM, Units } from "./encoding.js";
import { SHF_ARM_PURECODE, THUMB, type Variant } from "./variant.js";

const SHT_ARM_EXIDX = 0x70000001;
const PERSONALITY = "__aeabi_unwind_cpp_pr0";

/** Entries of the exception index. The first matches the frame that `seams.ts` builds. */
const UNWIND = {
  /** sp = r7; sp += 16; pop {r4-r7, lr} */
  framed: 0x809703ab,
  leaf: 0x80b0b0b0,
  cannotUnwind: 1,
};

interface ExceptionTables {
  indexOf: Map<Section | number, Section>;
  /** Present if the object unwinds at all. Naming it in any other would link the whole unwinder. */
  personality: ElfSymbol | undefined;
}

const exceptionTables = new WeakMap<ElfObject, ExceptionTables>();

export function describeNewCode(
  variant: Variant,
  object: ElfObject,
  section: Section,
  offset: number,
  code: Code,
): void {
  const start = addSymbol(object, code.mode === THUMB ? "$t" : "$a", { section, value: BigInt(offset) });
  if (code.dataStart !== undefined)
    addSymbol(object, "$d", { section, value: BigInt(offset + code.dataStart) });
  // A single section without the flag would take it from all the code that is linked with it.
  if (variant.isExecuteOnly && offset === 0) section.flags |= SHF_ARM_PURECODE;

  // Without an entry of its own, the new code would be unwound by the rules of the function before it.
  const { indexOf, personality } = remembered(exceptionTables, object, () => findExceptionTables(object));
  const index = indexOf.get(section);
  if (!index) return;
  const units = new Units(variant.littleEndian);
  const instructions = code.hasFrame ? UNWIND.framed : UNWIND.leaf;
  const entry = appendBytes(index, [
    ...units.word(0),
    ...units.word(personality ? instructions : UNWIND.cannotUnwind),
  ]);
  ensureRelocationTable(object, index, false);
  index.relocations.push({ offset: entry, type: R_ARM.PREL31, symbol: start, addend: 0n });
  if (personality)
    index.relocations.push({ offset: entry, type: R_ARM.NONE, symbol: personality, addend: 0n });
}

function findExceptionTables(object: ElfObject): ExceptionTables {
  const indices = object.sections.filter(({ type, flags }) => type === SHT_ARM_EXIDX && flags & SHF.ALLOC);
  const unwinds = object.symbols.some(({ name }) =>
    /^__(aeabi_unwind_cpp_pr\d|g(cc|xx)_personality_v0)$/.test(name),
  );
  const personality = (): ElfSymbol =>
    object.symbols.find(({ name }) => name === PERSONALITY) ??
    addSymbol(object, PERSONALITY, { binding: STB.GLOBAL, type: STT.NOTYPE });
  return {
    indexOf: new Map(indices.map((index) => [index.link, index])),
    personality: unwinds ? personality() : undefined,
  };
}
