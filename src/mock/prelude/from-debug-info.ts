// Definitions for the types that came from debug information, each after those that it needs.
import type { DebugDeclarations } from "../../dwarf/declarations.js";
import { standardHeaderOf } from "../../dwarf/types.js";
import { declare, defineTag, tagName } from "../../header/print.js";
import type { CType, TagDefinition, TypedefType } from "../../header/types.js";
import type { Piece } from "./prelude.js";

/** `isKnown` tells which names the included headers define, so that those are used and not repeated. */
export function debugPieces(
  debug: DebugDeclarations,
  types: CType[],
  isKnown: (name: string) => boolean,
): Piece[] {
  const writer = new Writer(debug.types.fromSystem, isKnown);
  for (const type of types) writer.need(type, true);
  return writer.finish();
}

class Writer {
  private readonly steps: (() => Piece)[] = [];
  private readonly typedefs = new Set<string>();
  private readonly defined = new Set<TagDefinition>();
  /** Records that are only pointed at. A test will want to look inside them too. */
  private readonly pointedAt = new Set<TagDefinition>();
  private unnamed = 0;

  constructor(
    private readonly fromSystem: Set<TagDefinition>,
    private readonly isKnown: (name: string) => boolean,
  ) {}

  need(type: CType, complete: boolean, suggestedTag?: string): void {
    if (type.kind === "pointer") this.need(type.target, false, suggestedTag);
    else if (type.kind === "array") this.need(type.element, true, suggestedTag);
    else if (type.kind === "typedef") this.needTypedef(type, complete);
    else if (type.kind === "tagged") this.needTag(type.definition, complete, suggestedTag);
    else if (type.kind === "function") {
      for (const part of [type.result, ...type.parameters.map((parameter) => parameter.type)])
        this.need(part, complete);
    }
  }

  /** The text is made last, when every type has its final name. */
  finish(): Piece[] {
    for (const definition of this.pointedAt) this.needTag(definition, true);
    return this.steps.map((step) => step());
  }

  private needTypedef({ name, target }: TypedefType, complete: boolean): void {
    if (this.isKnown(name)) return;
    const header = standardHeaderOf(name);
    if (!this.typedefs.has(name)) {
      this.typedefs.add(name);
      if (!header) this.need(target, false, name);
      this.steps.push(() =>
        header
          ? { text: `#include <${header}>`, defines: [] }
          : { text: `typedef ${declare(target, name)};`, defines: [name] },
      );
    }
    if (complete && !header) this.need(target, true);
  }

  private needTag(definition: TagDefinition, complete: boolean, suggestedTag?: string): void {
    if (this.defined.has(definition) || (definition.tag && this.isKnown(tagName(definition)))) return;
    const isSystem = this.fromSystem.has(definition);
    definition.tag ??= `objmock_${suggestedTag ?? `unnamed_${++this.unnamed}`}`;
    if (!definition.members && !definition.enumerators) return;
    if (!complete && definition.keyword !== "enum") {
      if (!isSystem) this.pointedAt.add(definition);
      return;
    }

    this.defined.add(definition);
    // The test may include the system header that has the real one.
    if (isSystem && !definition.tag.startsWith("objmock_")) definition.tag = `objmock_${definition.tag}`;
    if (isSystem)
      definition.enumerators &&= definition.enumerators.map((enumerator) => `objmock_${enumerator}`);
    this.needMembers(definition);
    this.steps.push(() => {
      const name = tagName(definition);
      const constants = definition.enumerators?.map((enumerator) => enumerator.split(" ")[0]!) ?? [];
      const check = `typedef char objmock_flags_differ_from_the_object_for_${definition.tag}[sizeof(${name}) == ${definition.size} ? 1 : -1];`;
      const guard = `objmock_flags_differ_from_the_object_for_${definition.tag}`;
      return { text: `${defineTag(definition)};\n${check}`, defines: [name, guard, ...constants] };
    });
  }

  private needMembers({ members = [] }: TagDefinition): void {
    for (const { name, type } of members) {
      // An anonymous struct or union is spelled out where it stands.
      if (type.kind === "tagged" && !name && !type.definition.tag) this.needMembers(type.definition);
      else this.need(type, true);
    }
  }
}
