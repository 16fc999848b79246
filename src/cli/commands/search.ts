import type { Command } from "commander";
import { count } from "../../base/words.ts";
import { Access } from "../../content/access.ts";
import { SHOWN_HITS } from "../../content/find/search.ts";
import { type Read, searchShown } from "../../repository/finding.ts";
import { Reader } from "../../repository/reader.ts";
import { Repository } from "../../repository/repository.ts";
import { commandUser, projectFolder, wholeNumber, withDatabase } from "../context.ts";
import { printTable, report } from "../output.ts";

export function addSearchCommand(program: Command): void {
  program
    .command("search")
    .description("find objects by words and quoted phrases, best first")
    .argument("<text...>", `as in: search '"feed pump" 2015-05-27'`)
    .option("--limit <n>", "how many to print", wholeNumber(1), SHOWN_HITS)
    .option("--json", "print [{id, title, quality}]")
    .action((words: string[], { limit, json }: { limit: number; json?: boolean }, command: Command) =>
      withDatabase(projectFolder(command), async (database) => {
        const repository = new Repository(database);
        const principal = { id: "", name: commandUser(), admin: true, groups: [] };
        const read: Read = (work) =>
          repository.read(({ session, model }) => work(new Reader(session, new Access(model, principal))));
        // The shell has taken the quotes from a phrase that stands among other arguments.
        const text = words
          .map((word) => (words.length > 1 && /^[^"]* [^"]*$/.test(word) ? `"${word}"` : word))
          .join(" ");
        const { items, total, perfect } = await searchShown(read, { text, limit });
        report(
          json,
          items.map(({ id, title, quality }) => ({ id, title, quality })),
          () => {
            printTable(
              ["QUALITY", "ID", "CLASS", "TITLE"],
              items.map((each) => [`${each.quality}%`, each.id, each.class, each.title]),
              "Nothing matches.",
            );
            const shown = total > items.length ? ` These are the first ${items.length}.` : "";
            if (total > 0) console.log(`\n${count(total, "match", "matches")}, ${perfect} perfect.${shown}`);
          },
        );
      }),
    );
}
