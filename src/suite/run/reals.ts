// Shows a floating-point value of any size with just the digits that tell it from its neighbours.

/** `significand` times two to the power of `exponent`. */
interface Binary {
  significand: bigint;
  exponent: number;
}

/** By a long double's bits of precision. x86's has its leading one stored, where IEEE 754's formats leave it out. */
const FORMATS: Record<number, { exponentBits: number; storesLeadingOne: boolean }> = {
  24: { exponentBits: 8, storesLeadingOne: false },
  53: { exponentBits: 11, storesLeadingOne: false },
  64: { exponentBits: 15, storesLeadingOne: true },
  113: { exponentBits: 15, storesLeadingOne: false },
};
const MOST_DIGITS = 40;

/** `field` is as real_field in runtime/runner/records.c writes it. */
export function showReal(field: Buffer): string {
  const [precision = 0, storedPrecision = 0] = field;
  const format = FORMATS[storedPrecision];
  if (!format || field.length < 3) return `the bytes ${field.subarray(2).toString("hex")}`;

  const bits = BigInt(`0x${field.subarray(2).toString("hex")}`);
  const fractionBits = BigInt(storedPrecision - (format.storesLeadingOne ? 0 : 1));
  const largestExponent = 2 ** format.exponentBits - 1;
  const biased = Number(bits >> fractionBits) & largestExponent;
  const sign = bits >> (fractionBits + BigInt(format.exponentBits)) ? "-" : "";
  const fraction = BigInt.asUintN(storedPrecision - 1, bits);
  if (biased === largestExponent) return fraction === 0n ? `${sign}Infinity` : "NaN";
  if (biased === 0 && fraction === 0n) return `${sign}0`;

  const significand = biased === 0 ? fraction : fraction | (1n << BigInt(storedPrecision - 1));
  const exponent = Math.max(biased, 1) - (largestExponent >> 1) - (storedPrecision - 1);
  const spacing = exponent + storedPrecision - precision;
  return sign + shortestDecimal({ significand, exponent }, spacing);
}

/** The neighbours of the value are two to the power of `spacing` away. */
function shortestDecimal({ significand, exponent }: Binary, spacing: number): string {
  // As whole numbers: the value is `exact` divided by ten to the power of `scale`.
  const scale = Math.max(0, 2 - exponent);
  const whole = (factor: bigint, power: number): bigint =>
    (factor * 5n ** BigInt(scale)) << BigInt(power + scale);
  const exact = whole(significand, exponent);
  // Below a power of two, the neighbour is half as far.
  const isPowerOfTwo = (significand & (significand - 1n)) === 0n;
  const leeway = whole(1n, spacing - (isPowerOfTwo ? 2 : 1));
  const length = exact.toString().length;

  let rounded = exact;
  for (let digits = Math.min(length, MOST_DIGITS); digits > 0; digits--) {
    const unit = 10n ** BigInt(length - digits);
    const candidate = ((exact + unit / 2n) / unit) * unit;
    if ((candidate > exact ? candidate - exact : exact - candidate) < leeway) rounded = candidate;
  }
  const text = rounded.toString();
  return written(text.replace(/0+$/, ""), text.length - scale);
}

/** The decimal point stands after `point` of the digits. The forms are those of JavaScript's numbers. */
function written(digits: string, point: number): string {
  if (point > 21 || point < -5) {
    const power = point - 1;
    return `${digits[0]}${digits.length > 1 ? "." : ""}${digits.slice(1)}e${power > 0 ? "+" : ""}${power}`;
  }
  if (point <= 0) return `0.${"0".repeat(-point)}${digits}`;
  return digits.length <= point
    ? digits.padEnd(point, "0")
    : `${digits.slice(0, point)}.${digits.slice(point)}`;
}
