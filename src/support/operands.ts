/** Splits a list, such as an instruction's operands, at the commas that are outside brackets and quotes. */
export function splitOperands(text: string): string[] {
  const operands: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: token, index } of text.matchAll(/"(?:\\.|[^"\\])*"?|[([{}\]),]/g)) {
    if ("([{".includes(token)) depth++;
    else if (")]}".includes(token)) depth--;
    else if (token === "," && depth === 0) {
      operands.push(text.slice(start, index).trim());
      start = index + 1;
    }
  }
  const last = text.slice(start).trim();
  return last === "" && operands.length === 0 ? [] : [...operands, last];
}

/** A decimal or hexadecimal integer with an optional sign. */
export function parseInteger(text: string): number | undefined {
  const match = /^([-+]?)\s*(0x[0-9a-f]+|\d+)$/i.exec(text.trim());
  return match ? (match[1] === "-" ? -1 : 1) * Number(match[2]) : undefined;
}
