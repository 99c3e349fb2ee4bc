// The part of elfy that we use. The package ships no types.
declare module "elfy" {
  export interface Header {
    class: "32" | "64";
    endian: "lsb" | "msb";
    flags: number;
    shoff: number;
    shentsize: number;
    shnum: number;
    shstrndx: number;
  }

  export interface SectionHeader {
    name: number;
    addr: number;
    off: number;
    size: number;
    link: number;
    info: number;
  }

  interface Parser {
    parseHeader(file: Buffer): Header;
    parseSections(file: Buffer, header: Header): SectionHeader[];
  }

  const elfy: { Parser: new () => Parser };
  export default elfy;
}
