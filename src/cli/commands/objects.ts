import type { Command } from "commander";
import { Problem } from "../../base/problem.ts";
import { count } from "../../base/words.ts";
import { Display } from "../../content/display.ts";
import { Items } from "../../content/items.ts";
import { type ContentObject, toPlantObject } from "../../content/objects.ts";
import { ExpressionFault, pointAt } from "../../expression/fault.ts";
import { compileAbout, strayProperty } from "../../model/check-expression.ts";
import type { Model } from "../../model/model.ts";
import { ObjectCache } from "../../repository/object-cache.ts";
import { objectPages } from "../../repository/object-rows.ts";
import { Repository } from "../../repository/repository.ts";
import type { Session } from "../../store/session.ts";
import { commandUser, projectFolder, withDatabase, withProject } from "../context.ts";
import { printTable, report } from "../output.ts";

export function addObjectCommands(program: Command): void {
  program
    .command("objects")
    .description("list the objects of a class and its subclasses")
    .requiredOption("--class <name>", "the class")
    .option("--where <expression>", `only those for which it holds, as in 'Item.Values["NAME"].Contains("pump")'`)
    .option("--json", "print [{id, class, values, traits}]")
    .action((options: { class: string; where?: string; json?: boolean }, command: Command) =>
      withDatabase(projectFolder(command), (database) =>
        new Repository(database).read(async ({ session, model }) => {
          const { class: kind, where } = options;
          const objects = await select(session, model, kind, where).catch((error: unknown) => {
            throw error instanceof ExpressionFault
              ? new Problem(error.code, `--where: ${pointAt(where ?? "", error)}`)
              : error;
          });
          if (options.json) return console.log(JSON.stringify(objects.map(toPlantObject)));

          const rows = await new ObjectCache(session).evaluate((lookup) => {
            const display = new Display(model, lookup);
            return objects.map((object) => [object.id, object.class, display.title(object)]);
          });
          printTable(["ID", "CLASS", "TITLE"], rows, where ? "Nothing matches." : `There is no ${kind} yet.`);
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

async function select(
  session: Session,
  model: Model,
  kind: string,
  where: string | undefined,
): Promise<ContentObject[]> {
  const condition = where === undefined ? undefined : compileAbout(model, kind, where);
  const stray = condition && strayProperty(model, condition);
  if (stray) console.error(`Warning: ${stray.message}`);
  const objects: ContentObject[] = [];
  for await (const page of objectPages(session, model.family(kind))) {
    const kept = await new ObjectCache(session).evaluate((lookup) => {
      const items = new Items(model, lookup);
      return page.filter((object) => condition?.holds(items.scope(object)) ?? true);
    });
    objects.push(...kept);
  }
  return objects;
}
