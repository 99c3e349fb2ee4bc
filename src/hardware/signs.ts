// What shows in a file's text, without the preprocessor, that it is firmware.

/** A cast of a fixed address, or assembly. */
export const PROOF_OF_FIRMWARE = /\*\s*\)[\s(]*(0[xX][\da-fA-F]{5}|\w+_BASE\b)|\b(__)?asm(__)?\b[\s\w]*\(/;

/** A test fills in memory at a fixed address. One that only passes such a pointer on needs no memory there. */
export const USE_OF_FIXED_ADDRESS =
  /(\*|\bmem(set|cpy)\s*\()[\s(]*\([\w\s]+\*\s*\)[\s(]*(0[xX][\da-fA-F]{5}|\w+_(BASE|ADDR)\w*)/;
