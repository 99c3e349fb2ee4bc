// What a test asks for with Ceedling's Partials.

/** It is plain data, since a build step's key has it. */
export interface Partial {
  module: string;
  mocksPublic: boolean;
  mocksPrivate: boolean;
  /** Functions that are mocked, or are not, whichever of the two they are. */
  added: string[];
  removed: string[];
  /** Static variables inside functions. */
  locals: [holder: string, variable: string][];
}

const MODULE =
  /^[ \t]*#[ \t]*include[ \t]+(TEST|MOCK)_PARTIAL_(?:(ALL|PUBLIC|PRIVATE)_)?MODULE\s*\(\s*([\w.-]+)\s*\)/gm;
const MOCK_CONFIG = /\bMOCK_PARTIAL(?:_\w+)?_CONFIG\s*\(\s*([\w.-]+)\s*,([^)]*)\)/g;
const LOCAL = /\bPARTIAL_LOCAL_VAR\s*\(\s*(\w+)\s*,\s*(\w+)\s*\)/g;

/** Which functions are to be tested does not matter, since all that are not mocked can be called. */
export function partialsIn(code: string): Partial[] {
  const includes = [...code.matchAll(MODULE)];
  const locals = [...code.matchAll(LOCAL)].map(([, holder, variable]): [string, string] => [
    holder!,
    variable!,
  ]);
  return [...new Set(includes.map(([, , , module]) => module!))].map((module) => {
    const scopes = includes
      .filter(([, kind, , name]) => kind === "MOCK" && name === module)
      .map(([, , scope]) => scope);
    const changes = [...code.matchAll(MOCK_CONFIG)].flatMap(([, name, list]) =>
      name === module ? (list!.match(/[-+]?\s*\w+/g) ?? []) : [],
    );
    const namesWhere = (isRemoved: boolean): string[] =>
      changes
        .filter((change) => change.startsWith("-") === isRemoved)
        .map((change) => change.replace(/\W/g, ""));
    return {
      module,
      mocksPublic: scopes.includes("ALL") || scopes.includes("PUBLIC"),
      mocksPrivate: scopes.includes("ALL") || scopes.includes("PRIVATE"),
      added: namesWhere(false),
      removed: namesWhere(true),
      locals,
    };
  });
}

export function isMockedBy(partial: Partial, name: string, isPrivate: boolean): boolean {
  const isInScope = isPrivate ? partial.mocksPrivate : partial.mocksPublic;
  return (isInScope || partial.added.includes(name)) && !partial.removed.includes(name);
}
