import { Command } from "commander";
import { VERSION } from "../server/installation.ts";
import { addAccountCommands } from "./commands/accounts.ts";
import { addBackupCommands } from "./commands/backup.ts";
import { addDoctorCommand } from "./commands/doctor.ts";
import { addExchangeCommands } from "./commands/exchange.ts";
import { addHubCommands } from "./commands/hub/index.ts";
import { addIdocCommands } from "./commands/idoc.ts";
import { addImportCommand } from "./commands/import.ts";
import { addInitCommand } from "./commands/init.ts";
import { addModelCommands } from "./commands/model.ts";
import { addObjectCommands } from "./commands/objects.ts";
import { addPruneCommand } from "./commands/prune.ts";
import { addPushCommand } from "./commands/push.ts";
import { addRfcCommands } from "./commands/rfc.ts";
import { addSapCommands } from "./commands/sap.ts";
import { addSearchCommand } from "./commands/search.ts";
import { addServeCommand } from "./commands/serve.ts";
import { addTemplateCommands } from "./commands/template.ts";

/** Every command with its flags. Wrong usage throws a `CommanderError`. */
export function createProgram(): Command {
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
  addIdocCommands(program);
  addRfcCommands(program);
  addSapCommands(program);
  addTemplateCommands(program);
  addAccountCommands(program);
  addBackupCommands(program);
  addPruneCommand(program);
  addDoctorCommand(program);
  return program;
}
