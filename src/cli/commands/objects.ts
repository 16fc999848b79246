import type { Command } from "commander";
import { Display } from "../../content/display.ts";
import { type ContentObject, toPlantObject } from "../../content/objects.ts";
import { ObjectCache } from "../../repository/object-cache.ts";
import { eachObject } from "../../repository/object-rows.ts";
import { Repository } from "../../repository/repository.ts";
import { projectFolder, withDatabase } from "../context.ts";
import { printTable } from "../output.ts";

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
}
