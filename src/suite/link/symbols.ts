// Keeps the user's symbols apart from those of the runner and the C library. A unit with a `write` of its
// own would otherwise get the runner's reports, and one with a `malloc` would serve the C library too.
import path from "node:path";
import { mockNameOf, realNameOf } from "../../analysis/program/names.js";
import { STB } from "../../elf/constants.js";
import { addSymbol, renameSymbol } from "../../elf/edit.js";
import type { ElfObject, ElfSymbol } from "../../elf/model.js";
import { writeObject } from "../../elf/write.js";
import { writeIfChanged } from "../../support/files/files.js";
import { type BuiltObject, readElf } from "../objects/objects.js";
import type { LinkJob } from "./link.js";

/** An object, with the changes to its symbols that the link needs. */
export interface EditedObject {
  built: BuiltObject;
  isUnit: boolean;
  renames: Map<string, string>;
  /** Definitions that give way to another object's. */
  weakened: Set<string>;
}

/** For the user's symbol, where the runner or its libraries have one of the same name. */
export const OWN_PREFIX = "objmock_own_";

/** Start-up files and linker scripts define these. */
const START_UP = /^(_start|_init|_fini|_?_?data_start|__bss_start|__dso_handle|_?(end|edata|etext))$/;
/** The C library calls these behind the runner's back, and so does compiled code. */
const ALWAYS_IN_USE = /^((m|c|re)alloc|free|(posix_)?memalign|aligned_alloc|mem(cpy|move|set|cmp)|errno)$/;

export function separateNames(job: LinkJob): EditedObject[] {
  const { test, unit, mocks, others, facts, faked: fakes } = job.parts;
  const users = [test, ...(unit ? [unit] : []), ...others];
  const ofUnit = new Set(facts?.plain.defined.filter((name) => name !== "main"));
  const moved = job.isOnOwnBoard ? [] : namesToMove(job, users, ofUnit);

  const edit = (built: BuiltObject): EditedObject => {
    // A mock reaches the unit's functions by another name, and needs the library's for itself.
    const names =
      built === mocks
        ? moved.filter((name) => !(ofUnit.has(name) && facts!.plain.functions.includes(name)))
        : moved;
    const renames = new Map(names.map((name) => [name, OWN_PREFIX + name]));
    // The runner's main is the program's.
    if ((others.includes(built) || (built === test && !facts)) && built.defined.includes("main"))
      renames.set("main", `objmock_main_${users.indexOf(built)}`);
    for (const name of fakes?.objects.includes(built.object) ? fakes.functions : []) {
      renames.set(mockNameOf(name), renames.get(name) ?? name);
      if (built.defined.includes(name)) renames.set(name, `objmock_faked_${users.indexOf(built)}_${name}`);
    }
    // A fake in the test takes the place of the function that it is named after.
    const faked =
      built === test || !facts
        ? []
        : built.functions.filter((name) => test.functions.includes(name) && !test.weak.includes(name));
    const isUnit = facts !== undefined && built === (unit ?? test);
    const borrowed = isUnit ? facts.borrowed : [];
    return { built, isUnit, renames, weakened: new Set([...faked, ...borrowed]) };
  };
  return [test, ...(unit ? [unit] : []), ...(mocks ? [mocks] : []), ...others].map(edit);
}

function namesToMove(
  { runtime, parts, hasLibraries, hookPrefixes }: LinkJob,
  users: BuiltObject[],
  ofUnit: Set<string>,
): string[] {
  const runners = new Set(
    runtime
      .flatMap(({ needed, defined, weak }) => [...needed, ...defined.filter((name) => !weak.includes(name))])
      .filter((name) => !hookPrefixes.some((prefix) => name.startsWith(prefix)) && name !== "main"),
  );
  // A leading underscore marks what a C library wants from the program, as _write is. And the user's own
  // libraries, whose symbols we do not change, may count on the unit's functions.
  const libcs = (parts.facts?.libcSymbols ?? []).filter(
    (name) => ALWAYS_IN_USE.test(name) || (!hasLibraries && !name.startsWith("_")),
  );
  const defined = users.flatMap((object) => object.defined);
  const clashes = (name: string): boolean =>
    ofUnit.has(name)
      ? runners.has(name) || START_UP.test(name)
      : runners.has(name) && !/^_(?!_(ubsan|sanitizer)_)/.test(name);
  return [...new Set([...libcs, ...defined.filter(clashes)])];
}

/** Gives the file to link: the object itself, or a copy with the changes. */
export async function writeEdited(
  { built, renames, weakened, isUnit }: EditedObject,
  folder: string,
  index: number,
  editMore?: (object: ElfObject) => Promise<void>,
): Promise<string> {
  if (renames.size + weakened.size === 0 && !editMore) return built.object;
  const object = await readElf(built.object);
  for (const symbol of object.symbols.filter(({ binding }) => binding !== STB.LOCAL)) {
    const isChanged = weakened.has(symbol.name) || renames.has(symbol.name);
    if (isChanged && isUnit && built.functions.includes(symbol.name)) pinRealName(object, symbol);
    if (weakened.has(symbol.name) && built.defined.includes(symbol.name)) symbol.binding = STB.WEAK;
    if (renames.has(symbol.name)) renameSymbol(symbol, renames.get(symbol.name)!);
  }
  await editMore?.(object);
  const copy = path.join(folder, `${path.parse(built.object).name}.linked-${index}.o`);
  writeIfChanged(copy, writeObject(object));
  return copy;
}

/** The function's mock must still find it when its own name has gone to another. */
function pinRealName(object: ElfObject, symbol: ElfSymbol): void {
  const name = realNameOf(symbol.name);
  const real = object.symbols.find((found) => found.name === name) ?? addSymbol(object, name, symbol);
  renameSymbol(real, name);
  Object.assign(real, { section: symbol.section, value: symbol.value, size: symbol.size });
}
