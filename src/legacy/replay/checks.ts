// The assertions after a call: on its result, and on all that it has changed.
import { isCharacter, isText, type Shape } from "../shapes.js";
import { memberAt, Region } from "./memory.js";
import type { Script } from "./script.js";
import type { Block, Snapshot } from "./trace.js";
import {
  addressOf,
  areEqual,
  bytesOf,
  type Leaf,
  leavesIn,
  leavesOf,
  literalOf,
  looksLikeAddress,
  numberText,
  textIn,
} from "./values.js";

/** More would bury the point of a test. The nearest to the arguments come first. */
const MOST_CHECKS = 40;
const MOST_CHECKED_BYTES = 512;
/** assert_eq takes numbers that are this small for equal. */
const TINY = 0.01;

export class Checks {
  private readonly waiting = new Map<Block, { leaves: Leaf[]; region: Region }>();
  private count = 0;

  constructor(
    private readonly script: Script,
    private readonly snapshot: Snapshot,
  ) {}

  /** Makes the call. Gives words for its outcome. */
  result(call: string, leaf: Leaf | undefined, label: string): string {
    const { script, snapshot } = this;
    const { bytes } = snapshot.call;
    if (!leaf || looksLikeAddress(leaf, bytes)) return (script.add(`${call};`), "");
    const { shape } = leaf;
    if (shape.kind === "integer" || shape.kind === "real") {
      script.add(equality(leaf, bytes, call));
      return `returns ${numberText(leaf, bytes).replace("-", "minus ")}`;
    }
    if (shape.kind !== "pointer") {
      const block = { address: 0, shape, bytes: bytesOf(leaf, bytes) };
      this.waiting.set(block, {
        leaves: leavesOf(shape, script.variable(shape.type, label, call), label),
        region: new Region(0, shape.size, "unit"),
      });
      return "";
    }

    const address = addressOf(leaf, bytes);
    if (address === 0) return (script.add(`assert_eq(${call} == NULL);`), "returns null");
    const block = snapshot.behind(shape, address);
    const region = block
      ? script.memory.regionFor(block)
      : (script.memory.at(address) ?? script.memory.add(new Region(address, 0, "unit")));
    const known = this.nameOf(address, shape);
    if (known) {
      script.add(`assert_eq(${call} == ${known});`);
      return (this.follow(shape, address, known, label), "");
    }
    const name = script.variable(shape.type, label, call);
    if (region.base === address && !region.pointer)
      Object.assign(region, { pointer: name, named: shape.inner });
    else region.insides.set(address, { name, pointer: shape });
    script.add(this.aboutPointer({ ...leaf, place: name }, address));
    this.follow(shape, address, name, label);
    return "";
  }

  /** `place` is C for the pointer. */
  follow(pointer: Shape, address: number, place: string, label: string): void {
    const block = this.snapshot.behind(pointer, address);
    if (block && !this.waiting.has(block))
      this.waiting.set(block, {
        leaves: leavesIn(block, place, label),
        region: this.script.memory.regionFor(block),
      });
  }

  finish(): void {
    // The loop also visits the blocks that it adds.
    for (const [block, { leaves, region }] of this.waiting) {
      const old = region.under(block);
      for (const leaf of leaves) {
        const isKnown = region.knows(block, leaf);
        const isNews = isKnown
          ? !areEqual(leaf, old, block.bytes)
          : bytesOf(leaf, block.bytes).some((byte) => byte !== 0);
        const text = isNews && this.assertion(leaf, block.bytes, isKnown ? old : undefined);
        if (text && this.count++ < MOST_CHECKS) this.script.add(text, true);
        // The test's own pointer that has not changed may never have been set.
        const address = leaf.shape.kind === "pointer" ? addressOf(leaf, block.bytes) : 0;
        if (address !== 0 && (isNews || this.script.memory.at(address)))
          this.follow(leaf.shape, address, leaf.place, leaf.label);
      }
      region.learn(block);
    }
  }

  private assertion(leaf: Leaf, bytes: Buffer, old: Buffer | undefined): string | undefined {
    if (leaf.shape.kind === "pointer") return this.aboutPointer(leaf, addressOf(leaf, bytes));
    if (!leaf.isBytes) return looksLikeAddress(leaf, bytes) ? undefined : equality(leaf, bytes, leaf.place);
    const now = bytesOf(leaf, bytes);
    const text = isCharacter(leaf.shape) ? textIn(now) : undefined;
    if (text && text.length > 0) return `assert_eq(${literalOf(text)}, ${leaf.place});`;
    const differs = (byte: number, index: number): boolean => !old || byte !== bytesOf(leaf, old)[index];
    const first = now.findIndex(differs);
    const part = now.subarray(first, Math.min(now.findLastIndex(differs) + 1, first + MOST_CHECKED_BYTES));
    return `assert_mem_eq(${literalOf(part)}, ${first > 0 ? `(const char *)${leaf.place} + ${first}` : leaf.place}, ${part.length});`;
  }

  private aboutPointer({ shape, place }: Leaf, address: number): string {
    if (address === 0) return `assert_eq(${place} == NULL);`;
    const block = this.snapshot.behind(shape, address);
    const text = block && isText(shape) ? textIn(block.bytes) : undefined;
    if (text) {
      this.script.memory.regionFor(block!).learn(block!);
      return `assert_eq(${literalOf(text)}, ${place});`;
    }
    const known = this.nameOf(address, shape);
    return known && known !== place ? `assert_eq(${place} == ${known});` : `assert_eq(${place} != NULL);`;
  }

  private nameOf(address: number, pointer: Shape): string | undefined {
    const region = this.script.memory.at(address);
    return region && pointer.inner && !isText(pointer) ? memberAt(region, address, pointer.inner) : undefined;
  }
}

function equality(leaf: Leaf, bytes: Buffer, actual: string): string {
  const expected = numberText(leaf, bytes);
  if (expected.includes("nan(")) return `assert_eq(__builtin_isnan(${actual}));`;
  const size = leaf.shape.kind === "real" ? Math.abs(parseFloat(expected)) : 0;
  return size > 0 && size < TINY
    ? `assert_near_rel(${expected}, ${actual}, 1e-6);`
    : `assert_eq(${expected}, ${actual});`;
}
