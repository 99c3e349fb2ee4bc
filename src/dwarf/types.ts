// From debug information to the type model of `src/header`.
import {
  basic,
  type CType,
  type FunctionType,
  pointerTo,
  qualified,
  type TagDefinition,
} from "../header/types.js";
import { remembered } from "../support/collections.js";
import { AT, ENCODING, TAG } from "./constants.js";
import type { Entry } from "./entry.js";
import type { DebugFacts } from "./facts.js";
import { memberLayout } from "./layout.js";
import { lengthOf, shapeOfTypeOf } from "./shapes.js";

/** A type that C cannot spell, such as a C++ class, or that the debug information lacks. */
export class UnknownType extends Error {}

const QUALIFIERS = new Map<number, string>([
  [TAG.constType, "const"],
  [TAG.volatileType, "volatile"],
  [TAG.restrictType, "__restrict"],
  [TAG.atomicType, "_Atomic"],
]);
const KEYWORDS = new Map<number, TagDefinition["keyword"]>([
  [TAG.structureType, "struct"],
  [TAG.unionType, "union"],
  [TAG.enumerationType, "enum"],
]);
const VA_LIST: CType = { ...basic("__builtin_va_list"), isOpaque: true };
const DEEPEST_TYPE = 200;

/** The typedefs that keep their names, because every C library has them in the same header. */
export function standardHeaderOf(name: string): string | undefined {
  if (/^u?int((_least|_fast)?(8|16|32|64)|ptr|max)_t$/.test(name)) return "stdint.h";
  if (/^(size|ptrdiff|wchar)_t$/.test(name)) return "stddef.h";
  return name === "FILE" ? "stdio.h" : undefined;
}

export class DebugTypes {
  /** The records and enumerations that belong to system headers, which a test may include. */
  readonly fromSystem = new Set<TagDefinition>();
  private readonly types = new Map<Entry, CType>();
  /** Members are read last, since records may point at each other in long chains. */
  private readonly incomplete: [Entry, TagDefinition][] = [];
  private depth = 0;

  constructor(private readonly debug: DebugFacts) {}

  /** The type of a function, from its own entry, or of a variable. */
  typeOf(entry: Entry): CType {
    const type = entry.tag === TAG.subprogram ? this.functionType(entry) : this.referredBy(entry);
    for (let next = this.incomplete.pop(); next; next = this.incomplete.pop()) this.complete(...next);
    return type;
  }

  private referredBy(owner: Entry): CType {
    if (!owner.has(AT.type)) return basic("void");
    const { type } = owner;
    if (!type || this.depth > DEEPEST_TYPE) throw new UnknownType();
    this.depth++;
    try {
      return remembered(this.types, type, () => this.convert(type));
    } finally {
      this.depth--;
    }
  }

  private convert(entry: Entry): CType {
    const qualifier = QUALIFIERS.get(entry.tag);
    if (qualifier) return qualified(this.referredBy(entry), [qualifier]);
    const keyword = KEYWORDS.get(entry.tag);
    if (keyword) return this.tagged(entry, keyword);
    switch (entry.tag) {
      case TAG.baseType:
        return basic(baseTypeName(entry));
      case TAG.typedef:
        return this.typedef(entry);
      case TAG.pointerType:
        // On x86_64 a va_list parameter has become a pointer to a struct that C cannot name.
        return entry.type?.name?.endsWith("__va_list_tag") ? VA_LIST : pointerTo(this.referredBy(entry));
      case TAG.arrayType:
        return this.array(entry);
      case TAG.subroutineType:
        return this.functionType(entry);
      default:
        throw new UnknownType();
    }
  }

  private typedef(entry: Entry): CType {
    const { name = "" } = entry;
    if (/^(__gnuc_|__builtin_)?va_list$/.test(name)) return VA_LIST;
    const target = this.referredBy(entry);
    const keepsName = standardHeaderOf(name) !== undefined || !this.debug.isFromSystem(entry);
    return keepsName ? { kind: "typedef", name, target, qualifiers: [] } : target;
  }

  private array(entry: Entry): CType {
    const element = this.referredBy(entry);
    const ranges = entry.childrenWith(TAG.subrangeType);
    if (entry.flag(AT.gnuVector) && (element.kind === "basic" || element.kind === "typedef")) {
      const size = (lengthOf(ranges[0]!) ?? 0) * (shapeOfTypeOf(entry)?.size ?? 0);
      return basic(`__typeof__(${element.name} __attribute__((vector_size(${size}))))`);
    }
    return ranges.reduceRight((inner: CType, range): CType => {
      const isVariable = range.has(AT.upperBound) || range.has(AT.count);
      return {
        kind: "array",
        element: inner,
        length: String(lengthOf(range) ?? (isVariable ? "*" : "")),
        qualifiers: [],
      };
    }, element);
  }

  private functionType(entry: Entry): FunctionType {
    const parameters = entry
      .childrenWith(TAG.formalParameter)
      .map((p) => ({ name: p.name, type: this.referredBy(p) }));
    const hasRest = entry.childrenWith(TAG.unspecifiedParameters).length > 0;
    const hasPrototype = entry.flag(AT.prototyped) || parameters.length > 0 || !hasRest;
    const result = this.referredBy(entry);
    return {
      kind: "function",
      result,
      parameters,
      variadic: hasRest && hasPrototype,
      hasPrototype,
      conventions: [],
      qualifiers: [],
    };
  }

  private tagged(entry: Entry, keyword: TagDefinition["keyword"]): CType {
    const definition: TagDefinition = { keyword, tag: entry.name };
    if (this.debug.isFromSystem(entry)) this.fromSystem.add(definition);
    if (!entry.flag(AT.declaration)) this.incomplete.push([entry, definition]);
    return { kind: "tagged", definition, qualifiers: [] };
  }

  private complete(entry: Entry, definition: TagDefinition): void {
    definition.size = entry.number(AT.byteSize);
    if (definition.keyword === "enum") {
      definition.enumerators = entry
        .childrenWith(TAG.enumerator)
        .map((item) => `${item.name} = ${item.number(AT.constValue)}`);
      if ((definition.size ?? 4) < 4) definition.attributes = ["packed"];
      return;
    }
    try {
      Object.assign(
        definition,
        memberLayout(entry, (member) => this.referredBy(member)),
      );
    } catch (error) {
      // It stays incomplete, which is enough for a pointer to it.
      if (!(error instanceof UnknownType)) throw error;
    }
  }
}

function baseTypeName(entry: Entry): string {
  const name = entry.name ?? "int";
  if (entry.number(AT.encoding) !== ENCODING.complexFloat)
    return name.replace("__int128 unsigned", "unsigned __int128");
  // clang calls them all "complex".
  const bySize = { 8: "float", 16: "double" }[entry.number(AT.byteSize) ?? 0] ?? "long double";
  return `_Complex ${name.replace(/^complex ?/, "") || bySize}`;
}
