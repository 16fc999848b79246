import { Command, CommanderError } from "commander";
import { Problem } from "../base/problem.ts";
import { VERSION } from "../server/installation.ts";
import { addAccountCommands } from "./commands/accounts.ts";
import { addBackupCommands } from "./commands/backup.ts";
import { addExchangeCommands } from "./commands/exchange.ts";
import { addHubCommands } from "./commands/hub/index.ts";
import { addImportCommand } from "./commands/import.ts";
import { addInitCommand } from "./commands/init.ts";
import { addModelCommands } from "./commands/model.ts";
import { addObjectCommands } from "./commands/objects.ts";
import { addPushCommand } from "./commands/push.ts";
import { addSearchCommand } from "./commands/search.ts";
import { addServeCommand } from "./commands/serve.ts";
import { EXIT_FAILURE, EXIT_USAGE } from "./context.ts";

const program = new Command("walkdown")
  .description("Plant data to the field, offline, and every result back to the ERP once.")
  .version(VERSION)
  .option("--project <dir>", "the project folder (default: the current folder)")
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError("Add --help for the usage.")
  .exitOverride();

addInitCommand(program);
addServeCommand(program);
addModelCommands(program);
addImportCommand(program);
addExchangeCommands(program);
addObjectCommands(program);
addSearchCommand(program);
addPushCommand(program);
addHubCommands(program);
addAccountCommands(program);
addBackupCommands(program);

// The reader of a pipe, such as `head`, may leave early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_USAGE;
  else {
    console.error(error instanceof Problem ? error.message : error);
    process.exitCode = EXIT_FAILURE;
  }
}
