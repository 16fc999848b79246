import { buffer } from "node:stream/consumers";
import { type Command, Option } from "commander";
import { attempt, Problem } from "../../base/problem.ts";
import { readAnyFile } from "../../exchange/input.ts";
import { convertIdocs, IDOC_FORMS, type IdocForm } from "../../sap/idoc/convert.ts";
import { IdocError } from "../../sap/idoc/idoc.ts";
import { readIdocs } from "../../sap/idoc/read.ts";
import { readIdocSchema } from "../../sap/idoc/read-schema.ts";
import type { IdocSchema } from "../../sap/idoc/schema.ts";
import { repeated } from "../context.ts";
import { plain } from "../output.ts";

interface Options {
  to: IdocForm;
  json?: boolean;
  schema?: string[];
  encoding?: string;
}

export function addIdocCommands(program: Command): void {
  program
    .command("idoc")
    .description("work with IDoc files")
    .command("convert")
    .description("print the IDocs of an XML, flat or JSON file in one of these forms")
    .argument("<file>", "or - for standard input")
    .addOption(new Option("--to <form>", "the form to print").choices(IDOC_FORMS).default("json"))
    .option("--schema <file>", "an XSD or WSDL, which gives flat records their fields; may be repeated", repeated)
    .option("--encoding <name>", "for a file that is not Unicode (default: what it declares, or else windows-1252)")
    .option("--json", "the same as --to json")
    .action(async (file: string, { json, to, schema = [], encoding }: Options) => {
      const schemas: IdocSchema[] = [];
      for (const path of schema) schemas.push(await fromFile(path, readIdocSchema));
      const { text, notices } = await fromFile(file, (bytes) =>
        convertIdocs(readIdocs(bytes, { encoding }), json ? "json" : to, schemas),
      );
      for (const notice of notices) console.error(plain(notice));
      process.stdout.write(text);
    });
}

/** Puts the file's name on what goes wrong with its content. */
async function fromFile<T>(path: string, work: (bytes: Buffer) => T): Promise<T> {
  const bytes = path === "-" ? await buffer(process.stdin) : await readAnyFile(path);
  const result = attempt(() => work(bytes));
  if (!(result instanceof Problem)) return result;
  const [line, reason] = result instanceof IdocError ? [result.line, result.reason] : [undefined, result.message];
  throw new Problem("invalid_file", plain(`${path}${line ? `:${line}` : ""}: ${reason}`));
}
