import { asBuffer, type ByteReader } from "../support/bytes.js";
import { damaged } from "../support/errors.js";
import { FORM } from "./constants.js";
import { type DebugSections, readerAt } from "./sections.js";

export interface Encoding {
  version: number;
  addressSize: number;
  offsetSize: number;
}

export interface Value {
  form: number;
  /** For the forms that point into another table, the offset or index. */
  raw: number | string | Uint8Array;
}

const FIXED_SIZES = new Map<number, number>([
  ...[FORM.data1, FORM.ref1, FORM.flag, FORM.strx1, FORM.addrx1].map((form) => [form, 1] as const),
  ...[FORM.data2, FORM.ref2, FORM.strx2, FORM.addrx2].map((form) => [form, 2] as const),
  ...[FORM.strx3, FORM.addrx3].map((form) => [form, 3] as const),
  ...[FORM.data4, FORM.ref4, FORM.strx4, FORM.addrx4].map((form) => [form, 4] as const),
  ...[FORM.data8, FORM.ref8].map((form) => [form, 8] as const),
]);

export function readValue(reader: ByteReader, declaredForm: number, encoding: Encoding): Value {
  const form = declaredForm === FORM.indirect ? reader.uleb() : declaredForm;
  return { form, raw: readRaw(reader, form, encoding) };
}

function readRaw(
  reader: ByteReader,
  form: number,
  { version, addressSize, offsetSize }: Encoding,
): Value["raw"] {
  const fixedSize = FIXED_SIZES.get(form);
  if (fixedSize) return reader.unsigned(fixedSize);
  switch (form) {
    case FORM.addr:
      return reader.unsigned(addressSize);
    case FORM.strp:
    case FORM.lineStrp:
    case FORM.secOffset:
      return reader.unsigned(offsetSize);
    case FORM.refAddr:
      return reader.unsigned(version === 2 ? addressSize : offsetSize);
    case FORM.udata:
    case FORM.refUdata:
    case FORM.strx:
    case FORM.addrx:
    case FORM.loclistx:
    case FORM.rnglistx:
    case FORM.gnuAddrIndex:
    case FORM.gnuStrIndex:
      return reader.uleb();
    case FORM.sdata:
      return reader.sleb();
    case FORM.string:
      return reader.string();
    case FORM.flagPresent:
      return 1;
    case FORM.block1:
      return reader.bytes(reader.unsigned(1));
    case FORM.block2:
      return reader.bytes(reader.unsigned(2));
    case FORM.block4:
      return reader.bytes(reader.unsigned(4));
    case FORM.block:
    case FORM.exprloc:
      return reader.bytes(reader.uleb());
    case FORM.data16:
      return reader.bytes(16);
    case FORM.refSig8:
      return readSignature(reader);
    default:
      throw damaged(`its debug information has the unknown form 0x${form.toString(16)}`);
  }
}

export function readSignature(reader: ByteReader): string {
  return asBuffer(reader.bytes(8)).toString("hex");
}

/** The text of a value that is a string, or an offset into one of the string sections. */
export function directString({ form, raw }: Value, sections: DebugSections): string | undefined {
  if (form === FORM.string) return raw as string;
  if (form === FORM.strp) return readerAt(sections, ".debug_str", raw as number).string();
  if (form === FORM.lineStrp) return readerAt(sections, ".debug_line_str", raw as number).string();
  return undefined;
}
