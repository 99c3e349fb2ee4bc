// The whole type of each function. Its symbol has the parameters. The compiler tells its result, and whether it takes
// an object: each way to call it is tried, and the first that compiles is right.
import { qualifiedName, splitAtCommas } from "../../cpp/signature.js";
import { ask, type Context, type Question } from "./ask.js";
import { type CppFunction, isStructor } from "./functions.js";

export interface TypedFunction extends CppFunction {
  /** The type of the pointer to its object, if it takes one. */
  self?: string;
  result: string;
  /** `result` means something only inside these. */
  resultNamespaces?: string[];
  /** As the compiler writes them, for a file that cannot see the function's declaration. */
  spelled: { result: string; parameters: string[] };
}

interface Way extends Question {
  typed(answer: string): TypedFunction;
}

export const UNNAMEABLE = "no code outside it can name it or one of its types";
export const REST = "objmock_cpp::rest";
/** As the compilers of each CPU name it. */
const VA_LIST = /^((struct )?__va_list_tag ?\*|(std::)?__va_list)$/;
/** POSIX has functions of these names, which hide the structs. */
const HIDDEN_STRUCT = /(?<![\w:]|struct )(stat(64|v?fs)?|sigaction|timezone|flock|sysinfo)\b(?!::|<)/g;

/** Those that the compiler cannot name are left out. */
export async function withTypes(functions: CppFunction[], context: Context): Promise<TypedFunction[]> {
  const nameable = functions.map((found) => ({ ...found, parameters: found.parameters.map(nameableType) }));
  const first = await firstThatCompile(nameable.map(waysToCall), context);
  const rest = nameable.map((found, index) =>
    first[index] || found.hasCLinkage || isStructor(found) ? [] : [unqualified(found)],
  );
  const second = await firstThatCompile(rest, context);
  return functions.flatMap((_, index) => first[index] ?? second[index] ?? []);
}

async function firstThatCompile(ways: Way[][], context: Context): Promise<(TypedFunction | undefined)[]> {
  const all = ways.flat();
  const answers = new Map((await ask(all, context)).map((answer, index) => [all[index]!, answer]));
  return ways.map((own) => {
    const way = own.find((one) => answers.get(one) !== undefined);
    return way?.typed(answers.get(way)!);
  });
}

function nameableType(type: string): string {
  return VA_LIST.test(type) ? REST : type.replace(HIDDEN_STRUCT, "struct $1");
}

function waysToCall(found: CppFunction): Way[] {
  if (found.hasCLinkage) return [withCLinkage(found)];
  const { scope, name, parameters, qualifiers, isVariadic } = found;
  const object = scope.join("::") + qualifiers.replace(/ &+$/, "");
  const self = `${object} *`;
  if (isStructor(found)) {
    const typed = (): TypedFunction => ({
      ...found,
      self,
      result: "void",
      spelled: { result: "void", parameters },
    });
    return [{ type: `void(${[self, ...parameters].join(", ")})`, typed }];
  }

  const returning =
    (result: string, more: Partial<TypedFunction> = {}) =>
    (answer: string): TypedFunction => ({
      ...found,
      ...more,
      result,
      spelled: { result: nameableType(answer), parameters },
    });
  const plain = `decltype(${qualifiedName(found)}(${argumentsOf(found)}))`;
  // The cast fails unless the function has just these parameters, and takes no object.
  const pointer = `${plain} (*)(${[...parameters, ...(isVariadic ? ["..."] : [])].join(", ")})`;
  const exact = `decltype(static_cast<${pointer}>(&${qualifiedName(found)})(${argumentsOf(found)}))`;
  const member = `decltype(objmock_cpp::some<${object}${qualifiers.endsWith("&&") ? "" : " &"}>().${name}(${argumentsOf(found)}))`;
  return [
    ...(qualifiers === "" ? [{ type: exact, typed: returning(plain) }] : []),
    ...(scope.length > 0 ? [{ type: member, typed: returning(member, { self }) }] : []),
  ];
}

/** A friend that its class defines, or a function of an anonymous namespace that a namesake hides. */
function unqualified(found: CppFunction): Way {
  const { scope, name, parameters } = found;
  const result = `decltype(${name}(${argumentsOf(found)}))`;
  return {
    // A class is no namespace, and the brackets of a template would upset the questions after this one.
    type: scope.some((part) => /\W/.test(part)) ? "" : result,
    namespaces: scope.filter((part) => !/\W/.test(part)),
    typed: (answer) => ({
      ...found,
      result,
      resultNamespaces: scope,
      spelled: { result: answer, parameters },
    }),
  };
}

function withCLinkage(found: CppFunction): Way {
  const parts = `decltype(objmock_cpp::parts_of(&${qualifiedName(found)}))`;
  const typed = (answer: string): TypedFunction => {
    const [isVariadic, result, ...parameters] = splitAtCommas(/<(.*)>/s.exec(answer)![1]!).map(nameableType);
    return {
      ...found,
      isVariadic: isVariadic === "true",
      result: `${parts}::result`,
      parameters: parameters.map((type, index) =>
        /^[\w *]+$/.test(type) ? type : `${parts}::parameter<${index}>`,
      ),
      spelled: { result: result!, parameters },
    };
  };
  return { type: parts, typed };
}

function argumentsOf({ parameters }: CppFunction): string {
  return parameters.map((type) => `objmock_cpp::some<${type} >()`.replace(/(?<!>) >\(\)$/, ">()")).join(", ");
}
