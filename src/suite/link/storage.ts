// Zeroed storage for the variables and linker-script symbols that nothing defines.
import path from "node:path";
import type { SourceDeclaration } from "../../header/parse.js";
import { declare } from "../../header/print.js";
import { type CType, functionTypeOf, isVoid, underlying } from "../../header/types.js";
import { lines, stringLiteral } from "../../mock/emit/c-text.js";
import { readCompiledUnits } from "../../mock/select/called.js";
import { writeIfChanged } from "../../support/files/files.js";
import { asArgument, runCompiler } from "../../toolchain/compiler.js";
import { readSource } from "../../toolchain/preprocess.js";
import type { Toolchain } from "../../toolchain/probe.js";
import { type BuiltObject, compileSupport, readElf } from "../objects/objects.js";
import { writeTail } from "../objects/tail.js";
import type { Builder } from "../steps/builder.js";
import type { LinkJob } from "./link.js";
import { type EditedObject, OWN_PREFIX } from "./symbols.js";

interface Variable {
  bytes: number;
  alignment: number;
  isThreadLocal: boolean;
}

/** For what has no size of its own: an array without a length, or the start of a region. A real board has less to spare. */
const ROOM = { roomy: { bytes: 4096, elements: 256 }, tight: { bytes: 256, elements: 16 } };
const DEFAULT_ALIGNMENT = 16;
/** A region's two ends, as in `_sbss` and `_ebss`, or `__heap_start` and `__heap_end`. */
const REGION_START = /^_+s(?!tack|tart|top)|start|begin|base|bottom/i;
const REGION_END = /^_+e(?!nd)|end|stop|top|limit/i;

const FROM_DEFAULT_SCRIPT = /^(_?_?(end|edata|etext|data_start)|__bss_(start|end)_*|__end__)$/;

export class Storage {
  private readonly variables = new Map<string, Variable>();
  private readonly considered = new Set<string>();
  private readonly room: (typeof ROOM)["roomy"];

  constructor(
    private readonly builder: Builder,
    private readonly toolchain: Toolchain,
    private readonly job: LinkJob,
  ) {
    this.room = job.isOnOwnBoard ? ROOM.tight : ROOM.roomy;
  }

  /** Says whether any of these symbols is a variable that had no storage yet. */
  async add(missing: Set<string>, objects: EditedObject[]): Promise<boolean> {
    const before = this.variables.size;
    const isOpen = (symbol: string): boolean =>
      missing.has(symbol) && !this.considered.has(symbol) && !this.job.parts.facts?.mocked.includes(symbol);
    // The mocks repeat the unit's headers, and need nothing that it does not.
    for (const { built, renames } of objects.filter((object) => object.built !== this.job.parts.mocks)) {
      const symbolFor = (name: string): string => renames.get(name) ?? name;
      const names = built.needed.filter(
        (name) => isOpen(symbolFor(name)) && !/^(objmock_|__wrap_|__real_)/.test(name),
      );
      for (const [name, variable] of await this.variablesAmong(names, built)) {
        const other = this.variables.get(symbolFor(name));
        this.variables.set(symbolFor(name), other && other.bytes > variable.bytes ? other : variable);
      }
    }
    for (const symbol of missing) this.considered.add(symbol);
    const moved = this.job.isOnOwnBoard ? [] : objects.flatMap((object) => this.leaveOurRegions(object));
    return this.variables.size > before || moved.length > 0;
  }

  /** Code that was written for another linker script does not mean this program's `_edata`. Gives the names that move. */
  private leaveOurRegions({ built, renames }: EditedObject): string[] {
    if (!built.needed.some((name) => name.startsWith("_") && this.variables.has(name))) return [];
    const names = built.needed.filter((name) => FROM_DEFAULT_SCRIPT.test(name) && !renames.has(name));
    for (const name of names) renames.set(name, OWN_PREFIX + name);
    return names;
  }

  /** The object with the storage, if any is needed. */
  async objects(): Promise<string[]> {
    if (this.variables.size === 0) return [];
    const [source, object] = [".s", ".o"].map((type) =>
      path.join(this.job.suite.folder, `objmock_storage${type}`),
    ) as [string, string];
    writeIfChanged(source, assemblyFor(this.variables));
    const command = [
      ...this.builder.compiler,
      ...this.job.before,
      "-w",
      "-c",
      asArgument(source),
      "-o",
      asArgument(object),
    ];
    this.builder.check(await runCompiler(command), this.job.suite.test, "compile");
    return [object];
  }

  private async variablesAmong(names: string[], built: BuiltObject): Promise<Map<string, Variable>> {
    if (names.length === 0) return new Map();
    const compilation = { compiler: this.builder.compiler, flags: built.flags, folder: process.cwd() };
    const declarations = built.source.endsWith(".c")
      ? (await readSource(built.source, compilation)).declarations
      : undefined;
    const declared = new Map([...(declarations?.values() ?? [])].map((found) => [found.linkName, found]));
    const variables = await this.measure(
      names.flatMap((name) => declared.get(name) ?? []).filter((found) => !functionTypeOf(found)),
      built,
    );

    // Assembly needs no declarations. What it does not call is taken for data.
    const undeclared = names.filter((name) => !declared.has(name));
    const [compiled] =
      undeclared.length > 0 ? await readCompiledUnits([built.unedited ?? built.object], false) : [];
    for (const name of undeclared.filter((one) => !compiled!.called.has(one)))
      variables.set(name, { bytes: this.room.bytes, alignment: DEFAULT_ALIGNMENT, isThreadLocal: false });
    return variables;
  }

  /** The compiler knows the sizes, and tells them as the sizes of arrays. */
  private async measure(
    declarations: SourceDeclaration[],
    built: BuiltObject,
  ): Promise<Map<string, Variable>> {
    if (declarations.length === 0) return new Map();
    const { folder } = this.job.suite;
    const probes = declarations.map((found, index) => {
      const { name, type, isInBlock } = found;
      const variable = isInBlock ? `objmock_like_${index}` : name;
      const element = isOpenArray(type) ? `${variable}[0]` : variable;
      return lines(
        isInBlock ? `extern ${declare(type, variable)};` : `#undef ${name}`,
        hasSize(type) &&
          `char objmock_size_${index}[sizeof(${element}) + 1], objmock_alignment_${index}[__alignof__(${element})];`,
      );
    });
    const [tail] = writeTail(folder, "objmock_sizes", lines(probes));
    const object = path.join(folder, "objmock_sizes.o");
    const flags = built.flags.filter(
      (flag) => !/^(-fsanitize|--coverage|-fprofile|-ftest-coverage)/.test(flag),
    );
    const compile = { source: built.source, object, tail, flags: [...flags, "-O0", "-g0", "-w"] };
    const recipe = { toolchain: this.toolchain, firmware: this.job.firmware };
    await compileSupport(this.builder, compile, recipe, built.translation?.isForeign ?? false);

    const sizes = new Map((await readElf(object)).symbols.map(({ name, size }) => [name, size]));
    return new Map(
      declarations.map(({ linkName, type, isThreadLocal }, index) => {
        const size = sizes.get(`objmock_size_${index}`) ?? 1;
        const isRegion = !hasSize(type) || isOpenArray(type) || linkName.startsWith("_") || endsOpenly(type);
        const bytes = Math.max((size - 1) * (isOpenArray(type) ? this.room.elements : 1), 1);
        const alignment = sizes.get(`objmock_alignment_${index}`) ?? DEFAULT_ALIGNMENT;
        const variable = isRegion
          ? { bytes: Math.max(bytes, this.room.bytes), alignment: Math.max(alignment, DEFAULT_ALIGNMENT) }
          : { bytes, alignment };
        return [linkName, { ...variable, isThreadLocal }];
      }),
    );
  }
}

function isOpenArray(type: CType): boolean {
  const found = underlying(type);
  return found.kind === "array" && found.length === "";
}

/** A struct whose last member is an array without a length. */
function endsOpenly(type: CType): boolean {
  const found = underlying(type);
  const last = found.kind === "tagged" ? found.definition.members?.at(-1) : undefined;
  return last !== undefined && isOpenArray(last.type);
}

function hasSize(type: CType): boolean {
  const found = underlying(type);
  if (found.kind === "array") return hasSize(found.element);
  return found.kind === "tagged"
    ? Boolean(found.definition.members ?? found.definition.enumerators)
    : !isVoid(found);
}

/** Assembly keeps the order, so a region's end comes right after its start, and a loop over it stays inside. */
function assemblyFor(variables: Map<string, Variable>): string {
  const sortKey = (symbol: string): string => {
    const name = symbol.replace(OWN_PREFIX, "");
    const isEnd = REGION_END.test(name) && !REGION_START.test(name);
    return `${name.replace(isEnd ? REGION_END : REGION_START, "").replaceAll("_", "")} ${Number(isEnd)}`;
  };
  const sorted = [...variables].sort(([a], [b]) => (sortKey(a) < sortKey(b) ? -1 : 1));
  const definitions = sorted.map(([name, { bytes, alignment, isThreadLocal }]) => {
    const symbol = /^[A-Za-z_]\w*$/.test(name) ? name : stringLiteral(name);
    return lines(
      isThreadLocal ? '.section .tbss,"awT",%nobits' : '.section .bss,"aw",%nobits',
      `.balign ${alignment}`,
      `.globl ${symbol}`,
      `.type ${symbol}, %object`,
      `.size ${symbol}, ${bytes}`,
      `${symbol}: .zero ${bytes}`,
      "",
    );
  });
  return lines(
    "/* Generated by objmock: storage for what nothing defines. */",
    definitions,
    '.section .note.GNU-stack,"",%progbits',
    "",
  );
}
