import { existsSync } from "node:fs";
import { cp, readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type Command, Option } from "commander";
import { Problem } from "../../base/problem.ts";
import { packagePath } from "../../server/installation.ts";
import { withProject } from "../context.ts";
import { importInto } from "./import.ts";
import { release } from "./model.ts";

const EXAMPLES = ["plant", "sap-pm"];

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("create a project folder")
    .argument("<dir>", "a new or empty folder")
    .addOption(new Option("--example <name>", "with a ready model, data and interfaces").choices(EXAMPLES))
    .action(async (folder: string, { example }: { example?: string }) => {
      await copyTemplate(example ?? "starter", folder);
      if (example) {
        const objects = await loadExample(folder);
        const content = objects > 0 ? `, with ${objects} objects` : ". Its objects come from SAP, or from the stand-in";
        console.log(`Created the example in ${folder}${content}.`);
      } else {
        console.log(`Created ${folder}. Edit its model.yaml, then run "walkdown model release --project ${folder}".`);
      }
      console.log(`"walkdown serve --project ${folder}" starts it.`);
    });
}

async function copyTemplate(name: string, folder: string): Promise<void> {
  const template = packagePath(`examples/${name}`);
  const taken = [...(await readdir(template)), "data"].filter((entry) => existsSync(join(folder, entry)));
  if (taken.length > 0)
    throw new Problem("already_exists", `${folder} already has ${taken.join(", ")}. Choose another folder.`);

  await cp(template, folder, { recursive: true });
  await cp(packagePath("schemas"), join(folder, "schemas"), { recursive: true, force: false });
  // npm leaves a .gitignore out of a package, so it cannot be part of the template.
  if (!existsSync(join(folder, ".gitignore"))) await writeFile(join(folder, ".gitignore"), "data/\n");
}

/** Imports each `import/N-name.csv` in order by `mappings/name.yaml`, just as a user would. */
async function loadExample(folder: string): Promise<number> {
  await release(folder);
  if (!existsSync(join(folder, "import"))) return 0;
  return withProject(folder, async (project) => {
    let objects = 0;
    const files = (await readdir(join(project.directory, "import"))).filter((name) => name.endsWith(".csv"));
    for (const file of files.sort((a, b) => a.localeCompare(b, "en", { numeric: true }))) {
      const mapping = join(project.directory, "mappings", file.replace(/^\d+-(.*)\.csv$/, "$1.yaml"));
      const { created, errors } = await importInto(project, join(project.directory, "import", file), mapping);
      if (errors[0]) throw new Problem("invalid_file", `${file}:${errors[0].line}: ${errors[0].message}`);
      objects += created;
    }
    return objects;
  });
}
