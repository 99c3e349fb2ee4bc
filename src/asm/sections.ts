// Follows the directives that switch between sections.
import type { Statement } from "../../arch/common/statement.js";
import { remembered } from "../support/collections.js";
import { splitOperands } from "../support/operands.js";

export interface TextSection {
  name: string;
  /** The directive that switches to it. */
  directive: string;
  holdsCode: boolean;
  isLoaded: boolean;
  isInGroup: boolean;
  size: number;
  /** Its made-up address, once all sizes are known. */
  base: number;
}

export class Sections {
  current: TextSection;
  private previous: TextSection;
  private readonly stack: [current: TextSection, previous: TextSection][] = [];
  private readonly byKey = new Map<string, TextSection>();

  constructor() {
    this.current = this.previous = this.find(".text");
  }

  get all(): TextSection[] {
    return [...this.byKey.values()];
  }

  follow({ name, operands }: Statement): void {
    if (name === ".pushsection") this.stack.push([this.current, this.previous]);
    if (name === ".section" || name === ".pushsection") this.switchTo(this.find(operands));
    else if (name === ".text" || name === ".data" || name === ".bss") this.switchTo(this.find(name));
    else if (name === ".previous") this.switchTo(this.previous);
    else if (name === ".popsection")
      [this.current, this.previous] = this.stack.pop() ?? [this.current, this.previous];
  }

  private switchTo(section: TextSection): void {
    [this.previous, this.current] = [this.current, section];
  }

  private find(operands: string): TextSection {
    const [quotedName = "", flags, , ...rest] = splitOperands(operands);
    const name = quotedName.replaceAll('"', "");
    // One name may be several sections, told apart by their group or a `unique` number.
    const isInGroup = flags !== undefined && hasFlag(flags, "G", 0x200);
    const key = isInGroup || rest.includes("unique") ? [name, ...rest].join() : name;
    return remembered(this.byKey, key, () => ({
      name,
      directive: operands === ".text" ? operands : `.section ${operands}`,
      holdsCode: /^\.(text(\.|$)|init$|fini$)/.test(name) || (flags !== undefined && hasFlag(flags, "x", 4)),
      isLoaded: flags ? hasFlag(flags, "a", 2) : !/^\.(z?debug|comment|note)/.test(name),
      isInGroup,
      size: 0,
      base: 0,
    }));
  }
}

/** Flags are letters, or a number for those that have no letter. */
function hasFlag(flags: string, letter: string, bit: number): boolean {
  const text = flags.replaceAll('"', "");
  return /^\d/.test(text) ? (Number(text) & bit) !== 0 : text.includes(letter);
}
