// Divides an object's instructions among its functions.
import type { CodeBlock } from "../../../analysis/program/program.js";
import { STT } from "../../../elf/constants.js";
import { sectionOf } from "../../../elf/model.js";
import { groupBy, lastAtOrBefore } from "../../../support/collections.js";
import type { ObjectInstruction } from "./decode.js";
import type { Image } from "./image.js";
import type { ObjectSymbol } from "./read-program.js";

export interface ObjectBlock extends CodeBlock {
  symbols: ObjectSymbol[];
  instructions: ObjectInstruction[];
}

/** A block runs up to the next one, so it includes the padding after its function. */
export function blocksOf(
  image: Image,
  symbols: ObjectSymbol[],
  instructions: ObjectInstruction[],
  entryNames: Set<string>,
): ObjectBlock[] {
  markUntypedFunctions(symbols, instructions, entryNames);
  const functionsIn = groupBy(
    symbols.filter(({ kind }) => kind.endsWith("function")),
    ({ elf }) => sectionOf(elf),
  );
  const instructionsIn = groupBy(instructions, ({ section }) => section);

  return image.codeSections.flatMap((section, sectionNumber) => {
    const base = image.baseOf(section);
    const end = base + section.data.length;
    const here = instructionsIn.get(section) ?? [];
    const functionsAt = groupBy(functionsIn.get(section) ?? [], ({ address }) => address!);
    const starts = [...new Set([...functionsAt.keys(), ...unnamedStarts(here, functionsAt)])]
      .filter((start) => start >= base && start <= end)
      .sort((a, b) => a - b);

    const indexAt = (address: number): number => lastAtOrBefore(here, address - 1, (i) => i.address) + 1;
    return starts.map((start, index) => {
      // A function that cannot be reached may be empty. It still has a name and a place.
      const blockEnd = starts[index + 1] ?? Math.max(end, start + 1);
      const own = here.slice(indexAt(start), indexAt(blockEnd));
      const named = functionsAt.get(start) ?? [];
      const mode = own[0]?.mode ?? image.machineCode.entryOf(named[0]!.elf).mode;
      return { symbols: named, section: sectionNumber, start, end: blockEnd, mode, instructions: own };
    });
  });
}

/** Hand-written assembly often has no `.type`. A label on code is a function if it is global, called or asked for. */
function markUntypedFunctions(
  symbols: ObjectSymbol[],
  instructions: ObjectInstruction[],
  entryNames: Set<string>,
): void {
  const labels = symbols.filter(({ elf, address }) => elf.type === STT.NOTYPE && address !== undefined);
  if (labels.length === 0) return;
  const code = new Set(instructions.map(({ address }) => address));
  const called = new Set(
    instructions.filter(({ effects }) => effects.flow === "call").map(({ target }) => target?.address),
  );
  for (const label of labels) {
    const isEntry = label.binding !== "local" || called.has(label.address) || entryNames.has(label.name);
    if (isEntry && code.has(label.address!)) label.kind = "function";
  }
}

/** Code that lies outside every function, as when local symbols were stripped, starts a block of its own. */
function unnamedStarts(
  instructions: ObjectInstruction[],
  functionsAt: Map<number, ObjectSymbol[]>,
): number[] {
  const starts: number[] = [];
  let coveredUntil = 0;
  for (const { address, effects } of instructions) {
    const sizes = functionsAt.get(address)?.map(({ elf }) => elf.size);
    if (sizes) {
      coveredUntil = address + (Math.max(...sizes) || Infinity);
    } else if (address >= coveredUntil && effects.role !== "padding" && effects.role !== "unknown") {
      starts.push(address);
      coveredUntil = Infinity;
    }
  }
  return starts;
}
