// What a test's memory holds at one point of a replay, by the addresses that it had in the recording.
import { declare } from "../../header/print.js";
import { lastAtOrBefore } from "../../support/collections.js";
import type { Shape } from "../shapes.js";
import type { Block, OutgoingCall } from "./trace.js";
import { addressOf, integerOf, isByte, type Leaf, leafOf, leavesIn } from "./values.js";

export class Region {
  bytes: Buffer;
  private known: Uint8Array;
  /** The type that it was last seen with, from its start. */
  shape: Shape | undefined;
  /** C for its address, once the test has a name for it. */
  pointer: string | undefined;
  /** What `pointer` points at. */
  named: Shape | undefined;
  /** The test's variables that point inside it, as after a header, by their addresses. */
  readonly insides = new Map<number, { name: string; pointer: Shape }>();
  /** The unit has got it from malloc. Other memory that it has shown may well be the program's. */
  isAllocated = false;

  /** The test's own start as zero. Of the unit's, and of room that the test lends it, we know what we have seen. */
  constructor(
    readonly base: number,
    size: number,
    readonly owner: "test" | "unit" | "lent",
  ) {
    this.bytes = Buffer.alloc(size);
    this.known = new Uint8Array(size).fill(Number(owner === "test"));
  }

  get end(): number {
    return this.base + Math.max(this.bytes.length, 1);
  }

  holds({ address, bytes }: Block): boolean {
    return address >= this.base && address + bytes.length <= this.end;
  }

  /** What it has in the block's place. */
  under({ address, bytes }: Block): Buffer {
    return this.bytes.subarray(address - this.base, address - this.base + bytes.length);
  }

  knows({ address }: Block, { offset, size }: Pick<Leaf, "offset" | "size">): boolean {
    return !this.known
      .subarray(address - this.base + offset, address - this.base + offset + size)
      .includes(0);
  }

  learn(block: Block): void {
    block.bytes.copy(this.under(block));
    this.known.fill(1, block.address - this.base, block.address - this.base + block.bytes.length);
    if (block.address === this.base && block.shape.size >= (this.shape?.size ?? 0)) this.shape = block.shape;
  }

  growTo(size: number): void {
    this.bytes = Buffer.concat([this.bytes], size);
    this.known = new Uint8Array(Buffer.concat([this.known], size));
  }
}

/** Ranges of addresses that do not overlap. */
export class Ranges<T extends { base: number; end: number }> {
  readonly all: T[] = [];

  at(address: number): T | undefined {
    const found = this.all[lastAtOrBefore(this.all, address, ({ base }) => base)];
    return found && address < found.end ? found : undefined;
  }

  /** It takes the place of those that it overlaps. */
  add(range: T): T {
    const last = lastAtOrBefore(this.all, range.end - 1, ({ base }) => base);
    let first = last + 1;
    while (first > 0 && this.all[first - 1]!.end > range.base) first--;
    this.all.splice(first, last + 1 - first, range);
    return range;
  }

  remove(range: T | undefined): void {
    if (range)
      this.all.splice(
        lastAtOrBefore(this.all, range.base, ({ base }) => base),
        1,
      );
  }
}

/** More of one allocation is never in a trace. */
const LARGEST_REGION = 1 << 20;

/** What a call of malloc and its like did. */
export function allocationBy({
  crossing,
  after,
}: OutgoingCall): { freed?: number; base?: number; size: number } | undefined {
  if (crossing.kind !== "allocator" || !after) return undefined;
  const values = crossing.call.fields.map((field) => Number(integerOf(leafOf(field), after.call.bytes)));
  const [first = 0, second = 0, base = 0] = [values[0], values[1], values.at(-1)];
  if (crossing.name === "free") return { freed: first, size: 0 };
  const sizes: Record<string, number> = {
    malloc: first,
    calloc: first * second,
    realloc: second,
    aligned_alloc: second,
  };
  const size =
    sizes[crossing.name] ?? after.blocks.find(({ address }) => address === base)?.bytes.length ?? 0;
  return {
    ...(crossing.name === "realloc" && base !== 0 && { freed: first }),
    ...(base !== 0 && { base }),
    size: Math.min(size, LARGEST_REGION),
  };
}

export class Memory extends Ranges<Region> {
  /** Notes a block that the unit has shown. */
  regionFor(block: Block): Region {
    const found = this.at(block.address);
    if (found?.owner === "lent" && !found.holds(block))
      found.growTo(block.address + block.bytes.length - found.base);
    return found?.holds(block) ? found : this.add(new Region(block.address, block.bytes.length, "unit"));
  }

  /** The shortest way from the test's variables to a pointer to the start of `wanted`. */
  pathTo(wanted: Region): { text: string; pointer: Shape } | undefined {
    const reached = new Map(
      this.all.flatMap((region) =>
        region.pointer && region.named
          ? [[region, { text: region.pointer, shape: region.named }] as const]
          : [],
      ),
    );
    // The loop also visits the regions that it adds.
    for (const [region, { text, shape }] of reached) {
      if (isByte(shape) || shape.size === 0 || shape.size > region.bytes.length) continue;
      const count =
        region.owner === "test" || shape.kind === "pointer"
          ? Math.floor(region.bytes.length / shape.size)
          : 1;
      const block = { address: region.base, shape, bytes: region.bytes.subarray(0, count * shape.size) };
      for (const leaf of leavesIn(block, text, "").filter(
        (one) => one.shape.kind === "pointer" && region.knows(block, one),
      )) {
        const address = addressOf(leaf, block.bytes);
        const next = this.at(address);
        if (next?.base !== address || reached.has(next)) continue;
        if (next === wanted) return { text: leaf.place, pointer: leaf.shape };
        if (leaf.shape.inner) reached.set(next, { text: leaf.place, shape: leaf.shape.inner });
      }
    }
    return undefined;
  }
}

/** C for the member or item of `region` that has this address and type. */
export function memberAt(
  { pointer, named, base, bytes }: Region,
  address: number,
  wanted: Shape,
): string | undefined {
  const search = (shape: Shape, offset: number, place: string): string | undefined => {
    if (offset === 0 && shape === wanted) return place;
    if (shape.kind === "array")
      return search(
        shape.inner!,
        offset % shape.inner!.size,
        `${place}[${Math.floor(offset / shape.inner!.size)}]`,
      );
    const field = shape.fields.find(
      (one) => !one.bits && offset >= one.offset && offset < one.offset + one.shape.size,
    );
    return (
      field &&
      search(
        field.shape,
        offset - field.offset,
        `${place.startsWith("*") ? `${place.slice(1)}->` : `${place}.`}${field.name}`,
      )
    );
  };
  if (!pointer || !named || named.size === 0) return undefined;
  const offset = address - base;
  const isSame =
    named === wanted || (named.kind === "pointer" && declare(named.type) === declare(wanted.type));
  if (offset === 0 && isSame) return pointer;
  const isList =
    !pointer.startsWith("&") && (offset >= named.size || isByte(named)) && bytes.length > named.size;
  const start = isList
    ? `${pointer}[${Math.floor(offset / named.size)}]`
    : pointer.startsWith("&")
      ? pointer.slice(1)
      : `*${pointer}`;
  const found = search(named, offset % named.size, start);
  return found && `&${found}`;
}
