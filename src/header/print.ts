import type { CType, FunctionType, Member, TagDefinition } from "./types.js";

/** C text that declares `name` with `type`. Without a name, it is the name of the type. */
export function declare(type: CType, name = ""): string {
  switch (type.kind) {
    case "pointer": {
      const pointer = `*${joined(...type.qualifiers, name)}`;
      const { target } = type;
      // Suffixes bind tighter than the star.
      return declare(
        target,
        target.kind === "array" || target.kind === "function" ? `(${pointer})` : pointer,
      );
    }
    case "array":
      return declare(type.element, `${name}[${type.length}]`);
    case "function":
      return joined(attributeText(type.conventions), declare(type.result, `${name}(${parameterList(type)})`));
    case "tagged":
      return joined(...type.qualifiers, tagName(type.definition), name);
    default:
      return joined(...type.qualifiers, type.name, name);
  }
}

/** A type with no tag can only be spelled out. */
export function tagName(definition: TagDefinition): string {
  return definition.tag
    ? `${definition.keyword} ${definition.tag}`
    : (definition.alias ?? defineTag(definition));
}

export function defineTag({
  keyword,
  tag = "",
  members = [],
  enumerators,
  attributes,
}: TagDefinition): string {
  const lines = enumerators ? [enumerators.join(",\n")] : members.map(declareMember);
  const body = lines.join("\n").replace(/^/gm, "    ");
  return joined(keyword, tag, `{\n${body}\n}`, attributeText(attributes));
}

function declareMember({ name, type, bits, attributes }: Member): string {
  return `${joined(declare(type, name), bits === undefined ? "" : `: ${bits}`, attributeText(attributes))};`;
}

function parameterList({ parameters, variadic, hasPrototype }: FunctionType): string {
  const list = [...parameters.map(({ name, type }) => declare(type, name)), ...(variadic ? ["..."] : [])];
  return list.length === 0 && hasPrototype ? "void" : list.join(", ");
}

function attributeText(attributes: string[] = []): string {
  return attributes.length === 0 ? "" : `__attribute__((${attributes.join(", ")}))`;
}

function joined(...words: string[]): string {
  return words.filter((word) => word !== "").join(" ");
}
