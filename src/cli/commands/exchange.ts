import { type Command, InvalidArgumentError, Option } from "commander";
import { stringify } from "yaml";
import type { FileReading } from "../../api/imports.ts";
import { count } from "../../base/words.ts";
import { runCommandFile } from "../../exchange/commands/run.ts";
import { exportFile } from "../../exchange/export/export.ts";
import type { ExportScope } from "../../exchange/export/selection.ts";
import { encodingName } from "../../exchange/import/mapping-schema.ts";
import { classNameFor, suggestMapping } from "../../exchange/import/suggest.ts";
import { fileInput } from "../../exchange/input.ts";
import { readTable } from "../../exchange/table/read.ts";
import { LineProblem } from "../../exchange/table/table.ts";
import { inFile } from "../../exchange/text.ts";
import { commandUser, EXIT_FAILURE, projectFolder, withProject } from "../context.ts";
import { plain, report } from "../output.ts";
import { locate, mappingIn } from "./import.ts";

export function addExchangeCommands(program: Command): void {
  program
    .command("export")
    .description("write objects to a file, by a mapping")
    .requiredOption("--mapping <map>", "a mapping file, or the name of one in the project's mappings/")
    .option("--view <name>", "all that a view reaches")
    .option("--object <id>", "one object, or with --view its branch")
    .addOption(new Option("--class <name>", "the objects of a class and its subclasses").conflicts(["view", "object"]))
    .requiredOption("--out <file>", "ending in .xml, .csv, .tsv, .xlsx, .json or .jsonl")
    .option("--json", "print {exported}")
    .action(async (options: ExportScope & { mapping: string; out: string; json?: boolean }, command: Command) => {
      if ((options.view ?? options.object ?? options.class) === undefined)
        command.error("error: give --view, --object or --class");
      const exported = await withProject(projectFolder(command), async (project) =>
        exportFile(project.repository, {
          ...options,
          path: options.out,
          mapping: mappingIn(project, options.mapping),
        }),
      );
      report(options.json, { exported }, () => console.log(`Exported ${count(exported, "object")} to ${options.out}.`));
    });

  program
    .command("run")
    .description("run the imports and exports of an Interface Manager command file")
    .argument("<file>")
    .action((file: string, _: object, command: Command) =>
      withProject(projectFolder(command), async (project) => {
        const hasSucceeded = await runCommandFile(
          project.repository,
          locate(project, file, [file]),
          commandUser(),
          (level, message) => {
            if (level === "ERROR" || level === "WARNING") console.error(plain(message));
            else if (level === "SYSTEM" || level === "INFO") console.log(plain(message));
          },
        );
        if (!hasSucceeded) process.exitCode = EXIT_FAILURE;
      }),
    );

  program
    .command("mapping")
    .description("work with mappings")
    .command("suggest")
    .description("draft a class and its mapping from a table")
    .argument("<file>", "CSV, TSV, XLSX, JSON or JSON Lines")
    .option("--class <name>", "default: from the file's name")
    .option("--sheet <name>", "in a workbook; default: the first that holds a table")
    .option("--encoding <name>", "of a text file, such as windows-1250", encodingOption)
    .option("--json", "print {model, mapping, notes}")
    .action(async (file: string, options: FileReading & { class?: string; json?: boolean }) => {
      const { class: className = classNameFor(file), sheet, encoding } = options;
      report(options.json, await suggestFor(file, className, { sheet, encoding }), ({ model, mapping, notes }) => {
        for (const note of notes) console.error(plain(note));
        console.log(
          `# For model.yaml\n${stringify(model)}---\n# For a file in mappings/\n${stringify(mapping)}`.trimEnd(),
        );
      });
    });
}

function encodingOption(name: string): string {
  const { error } = encodingName.safeParse(name);
  if (error) throw new InvalidArgumentError(error.issues.map(({ message }) => message).join(" "));
  return name;
}

async function suggestFor(
  file: string,
  className: string,
  reading: FileReading,
): Promise<ReturnType<typeof suggestMapping>> {
  const withFlags = (text: string): string => text.replace('"encoding" in the mapping', "--encoding");
  try {
    const onNotice = (notice: string): void => console.error(withFlags(notice));
    const table = await readTable(await fileInput(file), { ...reading, columns: [], onNotice });
    const { read, all = [] } = table.sheets ?? {};
    if (reading.sheet === undefined && all.length > 1)
      console.error(plain(`This is for the sheet "${read}". Choose among "${all.join('", "')}" with --sheet.`));
    return suggestMapping(table, className, reading);
  } catch (error) {
    throw inFile(file, error instanceof LineProblem ? new LineProblem(error.line, withFlags(error.message)) : error);
  }
}
