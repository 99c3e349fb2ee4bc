// A 64-bit hash, to notice that something has changed. It is no defence against forgery.
// node:crypto takes longer to start than a small object takes to rewrite.

/** Odd constants with evenly spread bits, one for each half of the hash. */
const MULTIPLIERS = [0x9e3779b1, 0x85ebca77] as const;

/** Rewritten files store this, so it must never change. */
export function digestOf(parts: Iterable<Uint8Array | string>): string {
  const state = Int32Array.of(1, 2);
  for (const part of parts) absorb(state, typeof part === "string" ? Buffer.from(part) : part);
  return [...state].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}

function absorb(state: Int32Array, bytes: Uint8Array): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let first = mix(state[0]!, bytes.length, MULTIPLIERS[0]);
  let second = mix(state[1]!, first, MULTIPLIERS[1]);
  for (let at = 0; at < bytes.length;) {
    const hasWord = at + 4 <= bytes.length;
    first = mix(first, hasWord ? view.getInt32(at, true) : bytes[at]!, MULTIPLIERS[0]);
    second = mix(second, first, MULTIPLIERS[1]);
    at += hasWord ? 4 : 1;
  }
  state.set([first, second]);
}

/** Multiplying carries each bit upwards, and the shift brings the upper ones back down. */
function mix(hash: number, value: number, multiplier: number): number {
  const product = Math.imul(hash ^ value, multiplier);
  return product ^ (product >>> 15);
}
