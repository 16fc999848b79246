import { Argument, type Command, InvalidArgumentError } from "commander";
import { PUSH_KINDS, type PushCriteria, type PushKind } from "../../api/field.ts";
import { parsePosition } from "../../model/formats/geo.ts";
import { Repository } from "../../repository/repository.ts";
import { sendPush } from "../../sync/pushes.ts";
import { commandUser, projectFolder, repeated, wholeNumber, withDatabase } from "../context.ts";
import { report } from "../output.ts";

interface Options extends Pick<PushCriteria, "application" | "context" | "near"> {
  message?: string;
  object?: string;
  minutes?: number;
  user?: string[];
  group?: string[];
  device?: string[];
  json?: boolean;
}

export function addPushCommand(program: Command): void {
  program
    .command("push")
    .description("tell devices to update their content or model, or to go offline for maintenance")
    .addArgument(new Argument("<kind>").choices(PUSH_KINDS))
    .option("--message <text>", "shown on the devices")
    .option("--object <id>", "for content: a branch that they are to download")
    .option(
      "--minutes <n>",
      "how long it is delivered for (default: 60 for maintenance, else a week)",
      wholeNumber(1, 525_600),
    )
    .option("--user <name>", "only to this user; may be repeated", repeated)
    .option("--group <name>", "only to this group; may be repeated", repeated)
    .option("--device <id>", "only to this device; may be repeated", repeated)
    .option("--application <name>", "only to devices in this application")
    .option("--context <name>", "only to devices in this context")
    .option("--near <latitude,longitude,metres>", "only to devices within this circle", parseCircle)
    .option("--json", "print the push")
    .action(async (kind: PushKind, options: Options, command: Command) => {
      const {
        message,
        object,
        minutes,
        user: users,
        group: groups,
        device: devices,
        application,
        context,
        near,
      } = options;
      const push = { kind, message, object, minutes, criteria: { users, groups, devices, application, context, near } };
      const sent = await withDatabase(projectFolder(command), (database) =>
        sendPush(new Repository(database), commandUser(), push),
      );
      report(options.json, sent, ({ id, expiresAt }) => console.log(`Push ${id} is delivered until ${expiresAt}.`));
    });
}

function parseCircle(text: string): PushCriteria["near"] {
  const { latitude, longitude, altitude: metres = 0 } = parsePosition(text) ?? { latitude: 0, longitude: 0 };
  if (metres > 0) return { latitude, longitude, metres };
  throw new InvalidArgumentError("Expected a latitude, a longitude and a radius, such as 48.2082,16.3738,500.");
}
