import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import type { Command } from "commander";
import { Problem } from "../../base/problem.ts";
import { count } from "../../base/words.ts";
import { FileFaults } from "../../base/yaml-file.ts";
import { readTextFile } from "../../exchange/text.ts";
import { checkTemplate, describeFault, type TemplateFault } from "../../markup/check.ts";
import { TEMPLATE_PATH, TEMPLATES_FOLDER, type TemplateTexts } from "../../model/customising.ts";
import { markupFilesIn } from "../../server/template-files.ts";
import { EXIT_FAILURE, projectFolder } from "../context.ts";
import { plain, report } from "../output.ts";

export function addTemplateCommands(program: Command): void {
  program
    .command("template")
    .description("check templates")
    .command("check")
    .description("name the file, line and cause of each fault in templates")
    .argument("[files...]", "files or folders; default: the project's templates/")
    .option("--strict", "fail on warnings too")
    .option("--json", "print {checked, faults: [{file, line, severity, message}]}")
    .action(async (given: string[], options: { strict?: boolean; json?: boolean }, command: Command) => {
      const project = projectFolder(command);
      const files = await filesToCheck(project, given);
      const faults: TemplateFault[] = [];
      for (const file of files) faults.push(...(await faultsOf(project, file)));
      const errors = faults.filter(({ severity }) => severity === "error").length;
      report(options.json, { checked: files.length, faults }, () => {
        for (const fault of faults) console.error(plain(describeFault(fault)));
        const found =
          faults.length > 0 ? `${count(errors, "error")}, ${count(faults.length - errors, "warning")}` : "no faults";
        console.log(`Checked ${count(files.length, "template")}: ${found}.`);
      });
      if ((options.strict ? faults.length : errors) > 0) process.exitCode = EXIT_FAILURE;
    });
}

async function filesToCheck(project: string, given: string[]): Promise<string[]> {
  const locate = (path: string): string =>
    existsSync(path) || !existsSync(join(project, path)) ? path : join(project, path);
  const files: string[] = [];
  for (const path of given.length > 0 ? given.map(locate) : [join(project, TEMPLATES_FOLDER)]) {
    const isFolder = given.length === 0 || statSync(path, { throwIfNoEntry: false })?.isDirectory();
    files.push(...(isFolder ? (await markupFilesIn(path)).map((each) => join(path, each)) : [path]));
  }
  return files;
}

async function faultsOf(project: string, file: string): Promise<TemplateFault[]> {
  const own = await textOf(file);
  if (own instanceof Problem) {
    const { line = 1, message = own.message.replace(`${file}: `, "") } =
      own instanceof FileFaults ? (own.faults[0] ?? {}) : {};
    return [{ file, line, severity: "error", message }];
  }
  const folder = folderOf(project, file);
  const path = relative(folder, resolve(file)).replaceAll(sep, "/");
  return checkTemplate({ ...(await neighboursIn(folder)), [path]: own }, path).map((note) => ({ file, ...note }));
}

/** The folder whose shared resources and other templates a file may name. */
function folderOf(project: string, file: string): string {
  const [own, above] = [dirname(resolve(file)), dirname(dirname(resolve(file)))];
  return above === resolve(project, TEMPLATES_FOLDER) || basename(above) === TEMPLATES_FOLDER ? above : own;
}

const neighbours = new Map<string, TemplateTexts>();

async function neighboursIn(folder: string): Promise<TemplateTexts> {
  const texts = neighbours.get(folder) ?? {};
  if (neighbours.has(folder)) return texts;
  const paths = await markupFilesIn(folder, basename(folder) === TEMPLATES_FOLDER);
  for (const path of paths.filter((each) => TEMPLATE_PATH.test(each))) {
    const text = await textOf(join(folder, path));
    if (typeof text === "string") texts[path] = text;
  }
  neighbours.set(folder, texts);
  return texts;
}

function textOf(file: string): Promise<string | Problem> {
  return readTextFile(file).then(
    ({ text }) => text,
    (error: unknown) => (error instanceof Problem ? error : Promise.reject(error)),
  );
}
