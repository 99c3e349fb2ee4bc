import { refuseLinkTimeOptimisation } from "../../analysis/program/section-roles.js";
import { expandMacros } from "../../asm/macros.js";
import { Module } from "../../asm/module.js";
import { checkLineLengths, parseStatements } from "../../asm/statements.js";
import { Refusal } from "../../support/errors.js";
import { utf16Encoding } from "../../support/files/files.js";
import { checkLimit } from "../../support/limits.js";
import type { Opened } from "../plan/editor.js";
import type { Request } from "../plan/request.js";
import { detectArchitecture } from "./detect.js";
import { AssemblyEditor } from "./editor.js";
import { originalOf, writeWithHistory } from "./original.js";
import { readProgram } from "./read-program.js";

export function isAssembly(file: string, bytes: Buffer): boolean {
  if (/\.(s|sx|asm)$/i.test(file)) return true;
  return (
    !/\.(o|a|obj|so|c|h)$/.test(file) &&
    /^\s*\.(text|section|file|globl)\b/m.test(bytes.toString("latin1", 0, 4096)) &&
    !bytes.includes(0)
  );
}

export function openAssembly(file: string, bytes: Buffer, arch: string | undefined): Opened {
  checkLimit("textBytes", bytes.length, "it");
  if (utf16Encoding(bytes))
    throw new Refusal("it is saved as UTF-16, which assemblers do not read", "save it as UTF-8");
  if (bytes.includes(0))
    throw new Refusal(
      "this is not assembly text",
      "give objmock the .s file that the compiler writes with -S",
    );
  const original = originalOf(bytes.toString("latin1"));
  const { text } = original;
  if (/\r[ \t]*[^\s]/.test(text))
    throw new Refusal(
      "a line ends in a carriage return alone, on which assemblers disagree",
      "save it with LF or CRLF line ends",
    );
  checkLineLengths(text);
  if (/\.(S|sx)$/.test(file) && /^[ \t]*#[ \t]*(include|define|if)/m.test(text)) {
    throw new Refusal(
      "it needs the C preprocessor, whose macros may hide functions and calls",
      "assemble it and rewrite the object, or run it through `cc -E` first",
    );
  }
  if (/^(target triple|; ModuleID)/m.test(text))
    throw new Refusal("this is LLVM's intermediate code, not assembly", "compile it with -fno-lto");

  return {
    requests: original.requests,
    edit({ names: entryNames }) {
      const architecture = detectArchitecture(text, arch ?? original.arch);
      const { comments, wordSize } = architecture.assembly;
      const statements = parseStatements(text, comments);
      const expanded = expandMacros(statements, file, comments);
      const { syntax, ...cpu } = architecture.assembly.open(expanded, arch ?? original.arch);
      const module = new Module(expanded, syntax, { wordSize, littleEndian: syntax.littleEndian });
      refuseLinkTimeOptimisation(module.sections);

      const program = readProgram(architecture, cpu, module, entryNames);
      const editor = new AssemblyEditor(program, syntax, statements);
      const write = (requests: Request[]): Buffer => {
        const changes = { ...editor.finish(), addAt: module.end?.start ?? text.length };
        const rewritten = writeWithHistory({ ...original, arch: arch ?? original.arch }, changes, requests);
        return rewritten === undefined ? bytes : Buffer.from(rewritten, "latin1");
      };
      return Promise.resolve({ program, editor, write });
    },
  };
}
