// The assembler's integer expressions, as far as compilers write them.

const TOKEN =
  /0x[\da-f]+|\d+[bf]?\b|"[^"]*"|[a-z_.$\u0080-\uffff][\w.$\u0080-\uffff]*(?:@\w+|\(\w{3,}\))?|<<|>>|\S/gi;
/** From the loosest binding to the tightest. */
const LEVELS: Record<string, (a: bigint, b: bigint) => bigint>[] = [
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "|": (a, b) => a | b, "&": (a, b) => a & b, "^": (a, b) => a ^ b },
  {
    "*": (a, b) => BigInt.asIntN(128, a * b),
    "/": (a, b) => (b === 0n ? 0n : a / b),
    "<<": (a, b) => a << BigInt.asUintN(6, b),
    ">>": (a, b) => a >> BigInt.asUintN(6, b),
  },
];
const MOST_TOKENS = 1000;

export function isConstant(text: string): boolean {
  return /^[-+]?(0x[\da-f]+|\d+)$/i.test(text);
}

/** What it cannot read counts as zero: the real assembler is the judge of the text. */
export function evaluate(text: string, valueOf: (symbol: string) => number | undefined): bigint {
  const tokens = text.match(TOKEN)?.slice(0, MOST_TOKENS) ?? [];
  let position = 0;

  const operand = (): bigint => {
    const token = tokens[position++] ?? "0";
    if (token === "-") return -operand();
    if (token === "~") return ~operand();
    if (token === "+") return operand();
    if (token === "(") {
      const value = binary(0);
      position++;
      return value;
    }
    if (/^0[0-7]+$/.test(token)) return BigInt(`0o${token}`);
    return isConstant(token) ? BigInt(token) : BigInt(valueOf(token.replaceAll('"', "")) ?? 0);
  };

  const binary = (level: number): bigint => {
    const operators = LEVELS[level];
    if (!operators) return operand();
    let value = binary(level + 1);
    while (Object.hasOwn(operators, tokens[position] ?? ""))
      value = operators[tokens[position++]!]!(value, binary(level + 1));
    return value;
  };
  return binary(0);
}
