// What C for a Cortex-M uses that a host lacks. CMSIS defines these intrinsics with assembly, and most of them
// only if the compiler is for a core that has the instruction.
// Reference: CMSIS-Core (Cortex-M), "Intrinsic Functions for CPU Instructions" and "for SIMD Instructions".
import type { FirmwareExtensions, Intrinsic } from "../common/inline-assembly.js";

const WORD = "unsigned int";
const WIDTHS = [
  {
    type: "unsigned char",
    loads: "LDREXB LDAEXB LDAB LDRBT",
    stores: "STLB STRBT",
    exclusive: "STREXB STLEXB",
  },
  {
    type: "unsigned short",
    loads: "LDREXH LDAEXH LDAH LDRHT",
    stores: "STLH STRHT",
    exclusive: "STREXH STLEXH",
  },
  { type: WORD, loads: "LDREXW LDAEX LDA LDRT", stores: "STL STRT", exclusive: "STREXW STLEX" },
];

function each(names: string, result: string, parameters: string[], meaning: string): Intrinsic[] {
  return names.split(" ").map((name) => ({ name: `__${name}`, result, parameters, meaning }));
}

/** Nothing interrupts a test, so an exclusive store always succeeds, which it says with 0. */
const MEMORY = WIDTHS.flatMap(({ type, loads, stores, exclusive }) => {
  const pointer = `volatile ${type} *`;
  return [
    ...each(loads, type, [pointer], "*p0"),
    ...each(stores, "void", [type, pointer], "*p1 = p0"),
    ...each(exclusive, WORD, [type, pointer], "(*p1 = p0, 0u)"),
  ];
});

const swapped = (bits: number, mask: string): string =>
  `p0 = (p0 >> ${bits} & ${mask}) | (p0 & ${mask}) << ${bits}`;
const REVERSED = [swapped(1, "0x55555555u"), swapped(2, "0x33333333u"), swapped(4, "0x0F0F0F0Fu")].join(", ");

const BITS = [
  ...each("RBIT", WORD, [WORD], `(${REVERSED}, __builtin_bswap32(p0))`),
  ...each("REV", WORD, [WORD], "__builtin_bswap32(p0)"),
  ...each("REV16", WORD, [WORD], swapped(8, "0x00FF00FFu")),
  ...each("REVSH", "short", ["short"], "(short)__builtin_bswap16((unsigned short)p0)"),
  ...each("CLZ", "unsigned char", [WORD], "p0 == 0 ? 32 : __builtin_clz(p0)"),
  // The carry flag, which would come in at the top, is taken to be clear.
  ...each("RRX", WORD, [WORD], "p0 >> 1"),
  ...each("CLREX", "void", [], "0"),
];

const clamped = (value: string, least: string, most: string): string =>
  `(${value} < ${least} ? ${least} : ${value} > ${most} ? ${most} : ${value})`;
const inSigned = (value: string, bits: string): string =>
  clamped(value, `-(1LL << (${bits} - 1))`, `(1LL << (${bits} - 1)) - 1`);
const inUnsigned = (value: string, bits: string): string => clamped(value, "0", `(1LL << ${bits}) - 1`);

const asMacro = (mnemonic: string): Pick<Intrinsic, "macro"> => ({
  macro: { mnemonic, output: "__RES", inputs: [1, 0] },
});

/** Joins the results of `lane` for each byte or half of two words. */
function inLanes(bits: number, type: string, lane: (left: string, right: string) => string): string {
  const shifts = Array.from({ length: 32 / bits }, (_, index) => index * bits);
  const part = (word: string, shift: number): string => `(${type})(${word} >> ${shift})`;
  return shifts
    .map(
      (shift) => `((${WORD})(${lane(part("p0", shift), part("p1", shift))}) & ${2 ** bits - 1}u) << ${shift}`,
    )
    .join(" | ");
}

const SATURATION = [
  {
    name: "__SSAT",
    result: "int",
    parameters: ["int", WORD],
    meaning: inSigned("p0", "p1"),
    ...asMacro("ssat"),
  },
  {
    name: "__USAT",
    result: WORD,
    parameters: ["int", WORD],
    meaning: inUnsigned("p0", "p1"),
    ...asMacro("usat"),
  },
  ...each("QADD", "int", ["int", "int"], inSigned("(long long)p0 + p1", "32")),
  ...each("QSUB", "int", ["int", "int"], inSigned("(long long)p0 - p1", "32")),
];

const PARALLEL = Object.entries({ 8: "char", 16: "short" }).flatMap(([bits, type]) =>
  Object.entries({ ADD: "+", SUB: "-" }).flatMap(([operation, sign]) => {
    const define = (prefix: string, signedness: string, finish: (sum: string) => string): Intrinsic[] => {
      const meaning = inLanes(Number(bits), `${signedness} ${type}`, (left, right) =>
        finish(`(${left} ${sign} ${right})`),
      );
      return each(`${prefix}${operation}${bits}`, WORD, [WORD, WORD], meaning);
    };
    return [
      ...define("S", "signed", (sum) => sum),
      ...define("U", "unsigned", (sum) => sum),
      ...define("Q", "signed", (sum) => inSigned(sum, bits)),
      ...define("UQ", "unsigned", (sum) => inUnsigned(sum, bits)),
      ...define("SH", "signed", (sum) => `${sum} >> 1`),
      ...define("UH", "unsigned", (sum) => `${sum} >> 1`),
    ];
  }),
);

/** The products of two words' halves, straight or crossed, added or subtracted. */
const PRODUCTS = ["", "X"].flatMap((crossed) =>
  Object.entries({ A: "+", S: "-" }).flatMap(([letter, sign]) => {
    const [low, high] = crossed ? ["p1 >> 16", "p1"] : ["p1", "p1 >> 16"];
    const products = `(long long)(short)p0 * (short)(${low}) ${sign} (long long)(short)(p0 >> 16) * (short)(${high})`;
    const long = "unsigned long long";
    return [
      ...each(`SMU${letter}D${crossed}`, WORD, [WORD, WORD], products),
      ...each(`SML${letter}D${crossed}`, WORD, [WORD, WORD, WORD], `p2 + (${WORD})(${products})`),
      ...each(`SML${letter}LD${crossed}`, long, [WORD, WORD, long], `p2 + (${long})(${products})`),
    ];
  }),
);

/** The core's own registers mean nothing on a host. They read as zero, as those that CMSIS always defines do. */
const CORE = [
  ...each("get_BASEPRI get_FAULTMASK get_PSPLIM get_MSPLIM", WORD, [], "0"),
  ...each("set_BASEPRI set_BASEPRI_MAX set_FAULTMASK set_PSPLIM set_MSPLIM", "void", [WORD], "p0"),
  ...each("enable_fault_irq disable_fault_irq", "void", [], "0"),
].map((intrinsic) => ({ ...intrinsic, isOnlyStandIn: true }));

export const firmware: FirmwareExtensions = {
  attributes:
    /^(interrupt|isr|long_call|short_call|pcs|cmse_nonsecure_(entry|call))\b|^target\s*\(\s*"(thumb|arm|fpu=.*)"/,
  intrinsics: [...MEMORY, ...BITS, ...SATURATION, ...PARALLEL, ...PRODUCTS, ...CORE],
};
