// The functions, variables and types that objmock finds in a file.
import { declare, defineTag, tagName } from "../header/print.js";
import {
  type CType,
  type Declaration,
  functionTypeOf,
  spelledParts,
  type TagDefinition,
} from "../header/types.js";
import { remembered } from "../support/collections.js";
import type { TranslationUnit } from "../toolchain/preprocess.js";
import type { Warning } from "../warnings/codes.js";
import { type CompiledUnit, readCompiledUnits } from "./select/called.js";
import { fileOf, type InputOptions, readInputs } from "./select/inputs.js";

export interface Listing {
  functions: ListedFunction[];
  variables: ListedObject[];
  types: ListedType[];
  warnings: Warning[];
}

export interface ListedObject {
  name: string;
  linkName: string;
  /** As C, without the semicolon. */
  declaration: string;
  type: string;
  static: boolean;
  defined: boolean;
  file: string;
  line: number;
}

export interface ListedFunction extends ListedObject {
  returns: string;
  parameters: { name: string | undefined; type: string }[];
  variadic: boolean;
  noreturn: boolean;
}

export interface ListedType {
  name: string;
  kind: "typedef" | TagDefinition["keyword"];
  declaration: string;
}

/** With `all`, also what the files include. */
export async function listDeclarations(
  files: string[],
  options: InputOptions & { all?: boolean } = {},
): Promise<Listing> {
  const objects = files.filter((file) => /\.(o|a|obj|s)$/.test(file));
  const sources = files.filter((file) => file.endsWith(".c"));
  const headers = files.filter((file) => !objects.includes(file) && !sources.includes(file));
  const listing: Listing = { functions: [], variables: [], types: [], warnings: [] };

  const inputs = await readInputs({ ...options, headers, sources: [...sources, ...(options.sources ?? [])] });
  for (const unit of inputs.units) {
    const known = new Map<string, boolean>();
    const isListed = (file: string): boolean =>
      options.all ||
      remembered(
        known,
        file,
        () =>
          inputs.headers.has(fileOf(unit, file)) ||
          (file === unit.main.path && sources.includes(unit.source ?? "")),
      );
    listSource(unit, isListed, listing);
  }
  for (const unit of await readCompiledUnits(objects, false)) listDebugInfo(unit, listing);

  const distinct = <T extends { declaration: string }>(items: T[]): T[] => [
    ...new Map(items.map((item) => [item.declaration, item])).values(),
  ];
  return {
    ...listing,
    functions: distinct(listing.functions),
    variables: distinct(listing.variables),
    types: distinct(listing.types),
  };
}

function listSource(unit: TranslationUnit, isListed: (file: string) => boolean, listing: Listing): void {
  for (const declaration of unit.declarations.values())
    if ([...declaration.files].some(isListed)) addObject(declaration, listing);
  for (const { start, defines } of unit.statements) {
    if (!isListed(unit.tokens[start]!.inclusion.path)) continue;
    for (const name of defines) {
      const target = unit.scope.typedefs.get(name);
      const definition = name.includes(" ") ? unit.scope.tags.get(name.split(" ")[1]!) : undefined;
      if (target) addType({ kind: "typedef", name, target, qualifiers: [] }, listing);
      if (definition) addType({ kind: "tagged", definition, qualifiers: [] }, listing);
    }
  }
  for (const { file, line, reason } of unit.unreadable) {
    listing.warnings.push({
      code: "unreadable-declaration",
      file: `${file}:${line}`,
      message: `cannot read this declaration: ${reason}`,
      remedy: "check that the compiler accepts it with these flags",
    });
  }
}

function listDebugInfo({ file, debug, defined }: CompiledUnit, listing: Listing): void {
  if (!debug && defined.size > 0) {
    const message = "it has no debug information, so its prototypes are not known";
    listing.warnings.push({
      code: "no-debug-info",
      file,
      message,
      remedy: "compile it with -g, or name its header or source",
    });
  }
  const declarations = debug?.linkNames.flatMap((name) => debug.find(name) ?? []) ?? [];
  for (const declaration of declarations) addObject(declaration, listing);

  const types = new Set(declarations.flatMap(({ type }) => spelledParts(type)));
  const seen = new Set<unknown>();
  for (const type of types) {
    const identity =
      type.kind === "typedef" ? type.name : type.kind === "tagged" ? type.definition : undefined;
    if (identity === undefined || seen.has(identity)) continue;
    seen.add(identity);
    addType(type, listing);
    const inner =
      type.kind === "typedef"
        ? [type.target]
        : type.kind === "tagged"
          ? (type.definition.members ?? []).map((member) => member.type)
          : [];
    for (const part of inner.flatMap(spelledParts)) types.add(part);
  }
}

function addObject(declaration: Declaration, { functions, variables }: Listing): void {
  const { name, linkName, type, isStatic, isDefined, neverReturns, file, line } = declaration;
  const signature = functionTypeOf(declaration);
  const text = `${neverReturns ? "_Noreturn " : ""}${isStatic ? "static " : signature ? "" : "extern "}${declare(signature ?? type, name)}`;
  const common = {
    name,
    linkName,
    declaration: text,
    type: declare(signature ?? type),
    static: isStatic,
    defined: isDefined,
    file,
    line,
  };
  if (!signature) return void variables.push(common);
  const parameters = signature.parameters.map((parameter) => ({
    name: parameter.name,
    type: declare(parameter.type),
  }));
  functions.push({
    ...common,
    returns: declare(signature.result),
    parameters,
    variadic: signature.variadic,
    noreturn: neverReturns,
  });
}

function addType(type: CType, { types }: Listing): void {
  if (type.kind === "typedef")
    types.push({
      name: type.name,
      kind: "typedef",
      declaration: `typedef ${declare(type.target, type.name)}`,
    });
  if (type.kind !== "tagged" || !type.definition.tag) return;
  const { definition } = type;
  const isComplete = definition.members ?? definition.enumerators;
  types.push({
    name: tagName(definition),
    kind: definition.keyword,
    declaration: isComplete ? defineTag(definition) : tagName(definition),
  });
}
