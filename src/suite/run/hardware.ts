// Puts the runner's records about addresses and registers into words.
import fs from "node:fs";
import type { Place } from "./locate.js";
import type { TestRecord } from "./process.js";
import { numberIn } from "./values.js";

/** As in runtime/hardware/host.c. */
const REGISTERS = { lowest: 0x10000n, highest: 0xffffffffn };

function hex(number: bigint, bytes = 4n): string {
  return `0x${number.toString(16).padStart(2 * Number(bytes), "0")}`;
}

function at(place: Place | undefined): string {
  return place ? ` at ${place.file}:${place.line}` : "";
}

/** Where an `access` record's code returns to. */
export function siteOfAccess({ fields }: TestRecord): bigint {
  return numberIn(fields[4]);
}

export function describeAccess({ fields }: TestRecord, place: Place | undefined): string {
  const [isWrite, address = 0n, size, value = 0n, , times = 1n] = fields.map(numberIn);
  const what = isWrite ? `wrote ${hex(value, size)} to  ` : `read  ${hex(value, size)} from`;
  return `${what} ${hex(address)}${at(place)}${times > 1n ? `, ${times} times` : ""}`;
}

/** The line of source says what the register is called. */
export function describePoll({ fields }: TestRecord, place: Place | undefined): string {
  const line = place && fs.readFileSync(place.file, "utf8").split("\n")[place.line - 1]?.trim();
  return `it polls ${hex(numberIn(fields[0]))}${at(place)}${line ? `: ${line}` : ""}`;
}

export function isCutPointer(record: TestRecord | undefined): boolean {
  return record?.kind === "fault" && numberIn(record.fields[1]) !== 0n;
}

/** What the address of a crash suggests, if anything. */
export function hintsOn(fault: TestRecord | undefined): string[] {
  const address = numberIn(fault?.fields[0]);
  if (isCutPointer(fault))
    return [
      `${hex(address)} is a pointer that was cut to 32 bits: for code that keeps pointers in uint32_t, pass -- -m32`,
    ];
  const mayBeRegister = address >= REGISTERS.lowest && address <= REGISTERS.highest;
  return mayBeRegister
    ? [`the address is ${hex(address)}; only an aligned, volatile access makes it a register`]
    : [];
}
