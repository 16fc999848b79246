import type { Command } from "commander";
import { count } from "../../base/words.ts";
import { Display } from "../../content/display.ts";
import { type ContentObject, toPlantObject } from "../../content/objects.ts";
import { ObjectCache } from "../../repository/object-cache.ts";
import { eachObject } from "../../repository/object-rows.ts";
import { Repository } from "../../repository/repository.ts";
import { commandUser, projectFolder, withDatabase, withProject } from "../context.ts";
import { printTable, report } from "../output.ts";

export function addObjectCommands(program: Command): void {
  program
    .command("objects")
    .description("list the objects of a class and its subclasses")
    .requiredOption("--class <name>", "the class")
    .option("--json", "print [{id, class, values, traits}]")
    .action((options: { class: string; json?: boolean }, command: Command) =>
      withDatabase(projectFolder(command), (database) =>
        new Repository(database).read(async ({ session, model }) => {
          const objects: ContentObject[] = [];
          for await (const object of eachObject(session, model.family(options.class))) objects.push(object);
          if (options.json) return console.log(JSON.stringify(objects.map(toPlantObject)));

          const rows = await new ObjectCache(session).evaluate((lookup) => {
            const display = new Display(model, lookup);
            return objects.map((object) => [object.id, object.class, display.title(object)]);
          });
          printTable(["ID", "CLASS", "TITLE"], rows, `There is no ${options.class} yet.`);
        }),
      ),
    );

  program
    .command("delete")
    .description("delete an object with its tasks, documents and relations; its history stays")
    .argument("<id>")
    .option("--json", "print {deleted}")
    .action(async (id: string, { json }: { json?: boolean }, command: Command) => {
      const origin = { source: "api", sourceName: "deletion", user: commandUser() } as const;
      const deleted = await withProject(projectFolder(command), ({ repository }) =>
        repository.write((writer) => writer.delete(id, origin)),
      );
      report(json, { deleted }, () => console.log(`Deleted ${count(deleted, "object")}.`));
    });
}
