// Makes a test's memory what the program's was when it called the unit, and gives C for each argument.
import { declare } from "../../header/print.js";
import { basic, underlying } from "../../header/types.js";
import { isCharacter, isText, pointsAtConstant, type Shape, targetOf } from "../shapes.js";
import { memberAt, Region } from "./memory.js";
import { arrayOf, CannotReplay, type Script } from "./script.js";
import type { Block, Snapshot } from "./trace.js";
import {
  addressOf,
  areEqual,
  bytesOf,
  dataLiteralOf,
  isByte,
  type Leaf,
  leavesIn,
  leavesOf,
  literalOf,
  looksLikeAddress,
  numberText,
  textIn,
} from "./values.js";

/** For memory of unknown size that the program lends to the unit, and for a handle such as a FILE. */
const ROOM = { lent: 65536, handle: 256 };
const LARGEST_LOCAL = 16384;

export class Inputs {
  /** Whether it has set, or would have set, any data. */
  hasSetData = false;
  private readonly seen = new Set<Block>();

  /** With `isOutput` the data is only noted, and the test leaves it as it is. */
  constructor(
    private readonly script: Script,
    private readonly snapshot: Snapshot,
    private readonly functionAt: (address: number, pointer: Shape, label: string) => string | undefined,
    private readonly isOutput = false,
  ) {}

  /** For an argument, or for the result of an outgoing call. `room` is how much an allocator was asked for. */
  valueOf(leaf: Leaf, room?: number): string {
    const { shape, label } = leaf;
    const { bytes } = this.snapshot.call;
    if (shape.kind === "pointer") return this.pointerTo(addressOf(leaf, bytes), leaf, true, room);
    if (looksLikeAddress(leaf, bytes)) throw new CannotReplay(`${label} is an address in an integer`);
    if (shape.kind === "integer" || shape.kind === "real") return numberText(leaf, bytes);
    const name = this.script.variable(shape.type, label);
    const block = { address: 0, shape, bytes: bytesOf(leaf, bytes) };
    this.update(block, leavesOf(shape, name, label), new Region(0, shape.size, "test"));
    return name;
  }

  /** For a pointer that a callee has stored for the unit. The unit may free a string. */
  storedPointer(block: Block, label: string): string {
    const leaf = { place: "", label, shape: block.shape, offset: 0, size: block.shape.size };
    const address = addressOf(leaf, block.bytes);
    const text = isText(block.shape) ? this.snapshot.behind(block.shape, address) : undefined;
    return text && !pointsAtConstant(block.shape)
      ? `strdup(${dataLiteralOf(text.bytes)})`
      : this.pointerTo(address, leaf, true);
  }

  /** For a global variable. The test cannot count on its first value, so a number is set even if it is zero. */
  variable(block: Block, name: string): void {
    const { memory } = this.script;
    let region = memory.at(block.address);
    if (region?.pointer !== `&${name}`) {
      region = Object.assign(memory.add(new Region(block.address, block.bytes.length, "test")), {
        pointer: `&${name}`,
        named: block.shape,
      });
      if (block.shape.kind === "integer") region.bytes.set(block.bytes.map((byte) => ~byte));
    }
    this.follow(block, `&${name}`, name, region);
  }

  private pointerTo(address: number, leaf: Leaf, isArgument: boolean, room?: number): string {
    const { shape: pointer, label } = leaf;
    if (address === 0) return "NULL";
    if (pointer.callee)
      return this.functionAt(address, pointer, label) ?? cannot(`${label} points at an unknown function`);
    const { memory } = this.script;
    const block = this.snapshot.behind(pointer, address);
    const isData = block !== undefined && isByte(block.shape);
    let region = block && memory.at(address)?.owner === "lent" ? memory.regionFor(block) : memory.at(address);
    if (region && block && isOutdated(region, block, isArgument)) region = undefined;
    const known =
      region && (region.owner === "unit" || !(isData && pointsAtConstant(pointer)))
        ? this.nameFor(region, address, leaf)
        : undefined;
    if (!known && isData && pointsAtConstant(pointer))
      return isText(pointer) || !pointer.inner
        ? dataLiteralOf(block.bytes)
        : `(${declare(pointer.type)})${dataLiteralOf(block.bytes)}`;
    if (!known && region?.isAllocated && !isData)
      cannot(`${label} points into the unit's memory, and no earlier call leads there`);
    if (!block) return known ?? this.lend(address, leaf, room);

    region = known ? region! : this.declare(block, leaf);
    const text = known ?? region.pointer!;
    this.follow(block, text, label, region);
    return text;
  }

  private nameFor(region: Region, address: number, { shape: pointer, label }: Leaf): string | undefined {
    const inside = region.insides.get(address);
    if (inside)
      return inside.pointer.inner === pointer.inner
        ? inside.name
        : `((${declare(pointer.type)})${inside.name})`;
    const path = region.pointer ? undefined : this.script.memory.pathTo(region);
    if (path)
      Object.assign(region, {
        pointer: this.script.variable(path.pointer.type, label, path.text),
        named: path.pointer.inner,
      });
    if (!region.pointer) return undefined;
    const offset = address - region.base;
    const typed = pointer.inner
      ? memberAt(region, address, pointer.inner)
      : offset === 0 && region.owner !== "lent"
        ? region.pointer
        : undefined;
    const cast = `(${declare(pointer.type)})${offset === 0 ? region.pointer : `((char *)${region.pointer} + ${offset})`}`;
    return typed ?? (pointer.inner ? `(${cast})` : cast);
  }

  private declare(block: Block, { label, shape: pointer }: Leaf): Region {
    const { shape, bytes, address } = block;
    const count = bytes.length / shape.size;
    const isList = count > 1 || (isByte(shape) && (isText(pointer) || !pointer.inner));
    // The unit may write more to a `char *` than the string that was there.
    const room = isText(pointer) ? Math.max(count, ROOM.handle) : count;
    const own = {
      ...shape,
      type: pointer.inner ? targetOf(pointer) : shape.type,
    };
    const name = this.script.variable(
      isList ? arrayOf(own, room) : own.type,
      label,
      undefined,
      bytes.length > LARGEST_LOCAL,
    );
    const region = this.script.memory.add(new Region(address, bytes.length, "test"));
    return Object.assign(region, { pointer: isList ? name : `&${name}`, named: shape });
  }

  private lend(address: number, { shape: pointer, label }: Leaf, size?: number): string {
    if (pointer.inner && size === undefined) cannot(`the trace does not have what ${label} points at`);
    const isHandle = underlying(targetOf(pointer)).kind !== "basic";
    const words = Math.ceil((size ?? (isHandle ? ROOM.handle : ROOM.lent)) / 8) || 1;
    const name = this.script.variable(
      { kind: "array", element: basic("long long"), length: String(words), qualifiers: [] },
      label,
      undefined,
      true,
    );
    this.script.memory.add(new Region(address, size ?? 0, "lent")).pointer = name;
    return `(${declare(pointer.type)})${name}`;
  }

  private follow(block: Block, pointer: string, label: string, region: Region): void {
    if (this.seen.has(block)) return;
    this.seen.add(block);
    this.update(block, leavesIn(block, pointer, label), region);
  }

  /** What differs from the last time that the unit had it, the program has changed. */
  private update(block: Block, leaves: Leaf[], region: Region): void {
    const { memory } = this.script;
    const old = Buffer.from(region.under(block));
    const changed = new Set(
      leaves.filter(
        (leaf) => region.owner !== "lent" && region.knows(block, leaf) && !areEqual(leaf, old, block.bytes),
      ),
    );
    region.learn(block);
    for (const leaf of leaves) {
      this.hasSetData ||= changed.has(leaf);
      if (changed.has(leaf) && !this.isOutput) this.assign(leaf, block.bytes, old);
      if (changed.has(leaf) || leaf.shape.kind !== "pointer") continue;
      const next = this.snapshot.behind(leaf.shape, addressOf(leaf, block.bytes));
      const isKnown = next && (region.owner !== "test" || memory.at(next.address)?.holds(next));
      if (!isKnown) continue;
      const held = memory.regionFor(next);
      if (!pointsAtConstant(leaf.shape)) this.follow(next, leaf.place, leaf.label, held);
      // The test can change a constant only by its own name for it.
      else if (held.owner === "test")
        this.follow(next, memberAt(held, next.address, next.shape) ?? leaf.place, leaf.label, held);
    }
  }

  private assign(leaf: Leaf, bytes: Buffer, old: Buffer): void {
    const { place, shape, isBytes } = leaf;
    if (isBytes) {
      const [now, before] = [bytesOf(leaf, bytes), bytesOf(leaf, old)];
      const text = isCharacter(shape) ? textIn(now) : undefined;
      const end = now.findLastIndex((byte, index) => byte !== before[index]) + 1;
      const isString = text !== undefined && end <= text.length + 1;
      return this.script.add(
        isString
          ? `strcpy(${place}, ${literalOf(text)});`
          : `memcpy(${place}, ${literalOf(now.subarray(0, end))}, ${end});`,
      );
    }
    if (shape.kind !== "pointer")
      return looksLikeAddress(leaf, bytes)
        ? undefined
        : this.script.add(`${place} = ${numberText(leaf, bytes)};`);
    try {
      this.script.add(`${place} = ${this.pointerTo(addressOf(leaf, bytes), leaf, false)};`);
    } catch (error) {
      // The unit may never use it. If it does, the trial of the test shows that.
      if (!(error instanceof CannotReplay)) throw error;
    }
  }
}

/** The program has used the address again for something else. */
function isOutdated(region: Region, block: Block, isArgument: boolean): boolean {
  if (!region.holds(block)) return true;
  if (region.owner === "test") return isArgument && !memberAt(region, block.address, block.shape);
  const isKnown = region.knows(block, { offset: 0, size: 1 });
  return (
    region.owner === "unit" &&
    isArgument &&
    isByte(block.shape) &&
    !(isKnown && region.under(block).equals(block.bytes))
  );
}

function cannot(reason: string): never {
  throw new CannotReplay(reason);
}
