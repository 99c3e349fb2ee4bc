// What an ARM object must record about code that is added to it.
// Reference: AAELF32, "Mapping symbols", and "Exception Handling ABI for the Arm Architecture" (EHABI).
import { remembered } from "../../src/support/collections.js";
import type { Code } from "../common/code.js";
import {
  type ObjectEdits,
  type ObjectFile,
  type ObjectSymbol,
  type Section,
  SHF_ALLOC,
} from "../common/object.js";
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
  personality: ObjectSymbol | undefined;
}

const exceptionTables = new WeakMap<ObjectFile, ExceptionTables>();

export function describeNewCode(
  variant: Variant,
  edits: ObjectEdits,
  section: Section,
  offset: number,
  code: Code,
): void {
  const start = edits.addMarker(code.mode === THUMB ? "$t" : "$a", section, offset);
  if (code.dataStart !== undefined) edits.addMarker("$d", section, offset + code.dataStart);
  // A single section without the flag would take it from all the code that is linked with it.
  if (variant.isExecuteOnly && offset === 0) section.flags |= SHF_ARM_PURECODE;

  // Without an entry of its own, the new code would be unwound by the rules of the function before it.
  const { indexOf, personality } = remembered(exceptionTables, edits.object, () =>
    findExceptionTables(edits),
  );
  const index = indexOf.get(section);
  if (!index) return;
  const units = new Units(variant.littleEndian);
  const instructions = code.hasFrame ? UNWIND.framed : UNWIND.leaf;
  const bytes = [...units.word(0), ...units.word(personality ? instructions : UNWIND.cannotUnwind)];
  edits.appendEntry(index, bytes, [
    { offset: 0, type: R_ARM.PREL31, symbol: start, addend: 0n },
    ...(personality ? [{ offset: 0, type: R_ARM.NONE, symbol: personality, addend: 0n }] : []),
  ]);
}

function findExceptionTables({ object, importSymbol }: ObjectEdits): ExceptionTables {
  const indices = object.sections.filter(({ type, flags }) => type === SHT_ARM_EXIDX && flags & SHF_ALLOC);
  const unwinds = object.symbols.some(({ name }) =>
    /^__(aeabi_unwind_cpp_pr\d|g(cc|xx)_personality_v0)$/.test(name),
  );
  return {
    indexOf: new Map(indices.map((index) => [index.link, index])),
    personality: unwinds ? importSymbol(PERSONALITY) : undefined,
  };
}
