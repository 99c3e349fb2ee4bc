// EasyMock's generated C++ API: EasyMock::plant::Motor::ramp::ExpectAndReturn.
import path from "node:path";
import { plainName } from "../../cpp/patterns.js";
import { inNamespaces } from "../../mock/cpp/ask.js";
import { controlOf, type CppMock, parametersOf, typeNameOf } from "../../mock/cpp/emit.js";
import { pathOf } from "../../mock/cpp/functions.js";
import type { CppRequest, CppWriter } from "../../mock/cpp/generate/generate.js";
import { type CppLayer, writeCppMocks } from "../../mock/cpp/generate/write.js";
import { block, lines, stringLiteral } from "../../mock/emit/c-text.js";
import { expectationCore } from "../../mock/expect/expectation.js";
import { digestOf } from "../../support/digest.js";
import { writeIfChanged } from "../../support/files/files.js";
import { packageText } from "../../support/package-files.js";
import { easyMockHeader } from "./layer.js";

const OURS = "::objmock_easymock_cpp";
const runtime = (file: string): string => packageText(`runtime/compat/easymock/${file}`);

/** A part of a generated function: what it takes, and what it does with that. */
interface Part {
  parameters: string[];
  statement?: string;
}

export const writeCppEasyMocks: CppWriter = async (request) => {
  const { files, named } = request;
  const name = `easyMock_${path.parse(named[0]!).name}`;
  // A test may include several such headers, each with types that go by number.
  const offset = 1000 * (parseInt(digestOf([path.resolve(named[0]!)]).slice(0, 5), 16) + 1);
  const mocks = request.mocks.map((mock) => ({ ...mock, number: offset + mock.number }));
  const { written, refused } = await writeCppMocks(mocks, {
    ...files,
    name,
    isOneOfSeveral: true,
    layer: layerFor(request),
  });
  const header = path.join(files.outDir, "easyMock.h");
  writeIfChanged(header, easyMockHeader());
  return { written: [...written, header], refused };
};

function layerFor({ units }: CppRequest): CppLayer {
  const core = expectationCore();
  const outlines = units.map(({ outline }) => outline!);
  const hasOwnCmp = outlines.some(({ globalWords }) => globalWords.some(({ text }) => text === "cmp"));
  const namesOf = (mock: CppMock): string[] => {
    const declared = outlines
      .flatMap(({ prototypes }) => prototypes)
      .find(
        ({ scope, token, names }) =>
          [...scope, token.text].join("::") === plainName(mock) && names.length === mock.parameters.length,
      );
    const names = mock.parameters.map((_, index) =>
      /^\w+$/.test(declared?.names[index] ?? "") ? declared!.names[index]! : `param${index}`,
    );
    return [...(mock.self ? ["this"] : []), ...names];
  };
  return {
    headerInC: [...core.header, easyMockHeader()],
    sourceInC: [
      ...core.source.filter((text) => !text.includes("struct objmock_rest {")),
      runtime("api.c"),
      runtime("matchers.c"),
    ],
    addToHeader(listing, mocks) {
      listing.add(lines("", runtime("cpp-api.h"), !hasOwnCmp && "using EasyMock::cmp;"));
      for (const mock of mocks)
        listing.add(
          inApi(
            mock,
            functionsOf(mock).map(({ head }) => `${head};`),
          ),
          mock,
        );
    },
    addToSource(listing, mocks) {
      listing.add(`\n${runtime("cpp-engine.h")}`);
      for (const mock of mocks) {
        const described = `${OURS}::describe(${stringLiteral(plainName(mock))}, {${namesOf(mock).map(stringLiteral).join(", ")}})`;
        const text = lines(
          "",
          `static objmock_function *${describerOf(mock)}()`,
          block(`static objmock_function *const function = ${described};`, "return function;"),
          inApi(
            mock,
            functionsOf(mock).map(({ head, body }) => lines(head, body)),
          ),
        );
        listing.add(text, mock);
      }
    },
    atReset: (mocks) => [
      "easyMock_init();",
      ...mocks.map(
        (mock) =>
          `${controlOf(mock)}.func = ${OURS}::dispatcher<${typeNameOf(mock)}>{${describerOf(mock)}()};`,
      ),
    ],
  };
}

const describerOf = ({ number }: CppMock): string => `objmock_function_${number}`;

function inApi(mock: CppMock, items: string[]): string {
  return inNamespaces(["EasyMock", ...pathOf(mock)], `\n${lines(items)}\n`);
}

function functionsOf(mock: CppMock): { head: string; body: string }[] {
  const type = typeNameOf(mock);
  const all = parametersOf(mock).map((parameter, index) => ({ ...parameter, index }));
  const declared = all.filter(({ name }) => name !== "self");
  const expectation: Part[] = [
    ...all.map(({ name, index }) => ({
      parameters: [`${OURS}::parameter<${type}, ${index}> ${name}`],
      statement:
        name === "self" ? "draft.object(self);" : `draft.argument<${index}>(${name}, match_${name});`,
    })),
    ...(mock.result === "void"
      ? []
      : [
          {
            parameters: [`${OURS}::result<${type}> result`],
            statement: `draft.returns(static_cast<${OURS}::result<${type}> &&>(result));`,
          },
        ]),
    { parameters: declared.map(({ name, index }) => `${OURS}::matcher<${type}, ${index}> match_${name}`) },
  ];
  const outputs = declared
    .filter((one) => isOutput(one.type))
    .map(({ name, index, type: written }): Part => {
      const data = `${OURS}::output<${type}, ${index}> out_${name}`;
      return /^void ?\*$/.test(written)
        ? {
            parameters: [data, `__SIZE_TYPE__ size_${name}`],
            statement: `draft.gives<${index}>(out_${name}, size_${name});`,
          }
        : { parameters: [data], statement: `draft.gives<${index}>(out_${name});` };
    });
  const define = (name: string, parts: Part[]): { head: string; body: string } => ({
    head: `void ${name}(${parts.flatMap(({ parameters }) => parameters).join(", ")})`,
    body: block(
      `${OURS}::draft<${type}, ${!mock.cannotCopy}> draft(${describerOf(mock)}());`,
      parts.map(({ statement }) => statement),
      "draft.publish();",
    ),
  });
  // Without copies there is nothing to put in an output.
  const hasOutputs = outputs.length > 0 && !mock.cannotCopy;
  return [
    define("ExpectAndReturn", expectation),
    ...(hasOutputs ? [define("ExpectReturnAndOutput", [...expectation, ...outputs])] : []),
  ];
}

/** A pointer or a reference to data that is not const. */
function isOutput(type: string): boolean {
  return /[^&][*&]$/.test(type) && !/const ?[*&]$|^const [^*]*[*&]$/.test(type);
}
