// Reference: "Addenda to, and Errata in, the ABI for the Arm Architecture", "Build Attributes".
import { ByteReader } from "../../src/support/bytes.js";
import type { ObjectFile } from "../common/object.js";

export const TAG = { cpuArch: 6, profile: 7, fpArch: 10, vfpArguments: 28, mveArch: 48 } as const;

const SHT_ARM_ATTRIBUTES = 0x70000003;
const [TAG_FILE, TAG_CPU_RAW_NAME, TAG_CPU_NAME, TAG_COMPATIBILITY] = [1, 4, 5, 32];

/** The numeric attributes that hold for the whole file. */
export function readAttributes(object: ObjectFile): Map<number, number> {
  const { littleEndian } = object.format;
  const section = object.sections.find(({ type }) => type === SHT_ARM_ATTRIBUTES);
  // The first byte is the format's version.
  const vendors = new ByteReader(section?.data ?? new Uint8Array(), littleEndian, 1);
  while (!vendors.atEnd) {
    const vendor = new ByteReader(vendors.bytes(vendors.unsigned(4) - 4), littleEndian);
    if (vendor.string() !== "aeabi" || vendor.atEnd || vendor.uleb() !== TAG_FILE) continue;
    return readTags(new ByteReader(vendor.bytes(vendor.unsigned(4) - 5), littleEndian));
  }
  return new Map();
}

function readTags(reader: ByteReader): Map<number, number> {
  const attributes = new Map<number, number>();
  while (!reader.atEnd) {
    const tag = reader.uleb();
    const isText =
      tag === TAG_CPU_RAW_NAME || tag === TAG_CPU_NAME || (tag > TAG_COMPATIBILITY && tag % 2 === 1);
    if (!isText) attributes.set(tag, reader.uleb());
    if (isText || tag === TAG_COMPATIBILITY) reader.string();
  }
  return attributes;
}
