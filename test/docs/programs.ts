// The manual's TypeScript, checked strictly against the built package's types.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import ts from "typescript";
import { DESCRIPTIONS } from "../../src/maintenance/stand-in/descriptions.ts";
import { typescriptFor } from "../../src/sap/rfc/tools/typescript.ts";

const FOLDER = resolve("test/docs/given");
const UNTYPED_PARAMETER = 7006;
const OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
  types: ["node"],
};

/** The names that examples take for granted are in `given/names.d.ts`. With `at=config`, one is a part of the config. */
export function programFaults(pages) {
  const blocks = pages
    .flatMap((page) => page.blocks)
    .filter(({ language, marks }) => (language === "ts" || language === "js") && !marks.unchecked);
  const files = new Map(blocks.map((block, index) => [`${FOLDER}/example-${index}.ts`, block]));
  const texts = new Map([...files].map(([name, block]) => [name, `${whole(block)}\nexport {};`]));
  texts.set(`${FOLDER}/functions.ts`, typescriptFor(Object.values(DESCRIPTIONS)));

  const host = ts.createCompilerHost(OPTIONS);
  host.fileExists = (name) => texts.has(name) || ts.sys.fileExists(name);
  host.readFile = (name) => texts.get(name) ?? readFileSync(name, "utf8");
  const program = ts.createProgram([...texts.keys(), `${FOLDER}/names.d.ts`], OPTIONS, host);
  return ts
    .getPreEmitDiagnostics(program)
    .map(({ file, code, messageText }) => ({ place: file?.fileName, ...files.get(file?.fileName), code, messageText }))
    .filter(({ language, code }) => language !== "js" || code !== UNTYPED_PARAMETER)
    .map(({ place, messageText }) => `${place}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`);
}

function whole({ text, marks: { at } }) {
  if (!at) return text;
  const [, ...path] = at.split(".");
  return `defineConfig({ ${path.reduceRight((inner, key) => `${key}: { ${inner}\n}`, text)}\n});`;
}
