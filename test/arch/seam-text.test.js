// Each seam exists as bytes and as text. The assembler must make the same instructions of the text.
import { expect } from "vitest";
import {
  A32,
  AARCH64,
  CORTEX_M0,
  CORTEX_M4,
  GCC,
  I386,
  RISCV64,
  RV32,
  THUMB_LINUX,
} from "../helpers/toolchains.js";
import { test } from "../helpers/workspace.js";

const SOURCE = `volatile int gain; volatile VECTOR wide;
  static int scale(int x, int a, int b, int c, int d, int e, int f, int g) { return x * gain + g; }
  int mix(int a, int b) { VECTOR kept = wide * wide; int first = scale(a, a, b, a, b, a, b, b); wide = kept; return first + b; }`;
const vector = (size) => `-DVECTOR=__typeof__(float __attribute__((vector_size(${size}))))`;

/** Branch targets and the choice between equal encodings may differ. */
async function addedInstructions(box, object) {
  const listing = await box.binutil("objdump", "-dz", "--no-show-raw-insn", "--no-addresses", object);
  const added = listing
    .replace(/^<\.L.*\n/gm, "")
    .split(/^(?=<)/m)
    .filter((text) => /^<(\S+_seam|__real_)/.test(text))
    .sort();
  const varying =
    /(?<=.)[ \t]*[#@;]? ?<.*|\t@ .*|\.[nw](?=\t)|0x[0-9a-f]+(?=\(%(?:rip|ecx))|\n\t\.2byte.*|(?<=\.word\t).*|\n\tnop.*/g;
  return added.join("").replace(varying, "").replace(/\n+/g, "\n").trim();
}

test.for([
  [GCC, [vector(16)]],
  [GCC, [vector(32), "-mavx2"]],
  [GCC, [vector(64), "-mavx512bw"]],
  [CORTEX_M0, [vector(4)]],
  [CORTEX_M4, [vector(4)]],
  [THUMB_LINUX, [vector(16), "-mfpu=neon", "-ffast-math"]],
  [A32, [vector(16), "-mfpu=neon", "-ffast-math"]],
  [AARCH64, [vector(16)]],
  [AARCH64, [vector(32), "-march=armv8.2-a+sve", "-msve-vector-bits=256"]],
  [I386, [vector(16), "-msse2", "-fkeep-static-functions"]],
  // With no sign of the compiler, the code counts as hand-written, and so gets seams that save registers.
  [RISCV64, [vector(4), "-fno-ident", "-g0"]],
  [RV32, [vector(4), "-fno-ident", "-g0"]],
])("%# seams are the same in objects and in assembly", async ([toolchain, extra], { box }) => {
  const flags = ["-O2", "-g", "-fno-inline", "-fno-ipa-sra", "-fno-ipa-cp", ...extra];
  const fromObject = await addedInstructions(box, await box.use(toolchain).unit("unit.c", SOURCE, { flags }));
  const fromText = await addedInstructions(box, await box.unit("unit.c", SOURCE, { flags, form: "s" }));
  expect(fromObject).toContain("scale.objmock_seam");
  expect(fromText).toBe(fromObject);
});
