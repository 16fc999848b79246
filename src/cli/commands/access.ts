import { type Command, InvalidArgumentError, Option } from "commander";
import { AUDIT_ACTIONS, type AuditAction } from "../../api/administration.ts";
import { type Actor, listAudit } from "../../auth/audit.ts";
import { allowDevice, revokeDevice } from "../../auth/devices.ts";
import { endSession, listSessions } from "../../auth/sessions.ts";
import { duration } from "../../hub/config/duration.ts";
import type { Database } from "../../store/database.ts";
import { listDevices } from "../../sync/devices.ts";
import { commandUser, projectFolder, wholeNumber, withDatabase } from "../context.ts";
import { printTable, report } from "../output.ts";

const ALL = { limit: 1_000_000 };

interface ListOptions {
  user?: string;
  json?: boolean;
}

interface AuditOptions {
  action?: AuditAction;
  name?: string;
  since?: number;
  limit: number;
  json?: boolean;
}

export function administer<T>(command: Command, work: (database: Database, by: Actor) => Promise<T>): Promise<T> {
  return withDatabase(projectFolder(command), (database) => work(database, { name: commandUser() }));
}

export function milliseconds(text: string): number {
  const { data, error } = duration.safeParse(text);
  if (error) throw new InvalidArgumentError(String(error.issues[0]?.message));
  return data;
}

export function addAccessCommands(program: Command): void {
  addSessionCommands(program.command("session").description("see and end sign-ins"));
  addDeviceCommands(program.command("device").description("see and revoke devices"));
  program
    .command("audit")
    .description("list sign-ins and acts of administration, newest first")
    .addOption(new Option("--action <name>", "only this kind").choices(AUDIT_ACTIONS))
    .option("--name <name>", "only by or about this user or token")
    .option("--since <duration>", 'only the last "12h", "7d" or the like', milliseconds)
    .option("--limit <n>", "at most so many", wholeNumber(1, ALL.limit), 100)
    .option("--json", "print [{id, at, action, actor, address, subject, detail}]")
    .action(async ({ json, since, ...filter }: AuditOptions, command: Command) => {
      const from = since === undefined ? undefined : Date.now() - since;
      const { items } = await administer(command, (database) => listAudit(database, { ...filter, since: from }));
      report(json, items, () => {
        const rows = items.map((each) => [
          each.at,
          each.action,
          each.actor,
          each.address ?? "",
          each.subject,
          each.detail ?? "",
        ]);
        printTable(["TIME", "ACTION", "BY", "FROM", "SUBJECT", "DETAIL"], rows, "Nothing matches.");
      });
    });
}

function addSessionCommands(session: Command): void {
  listCommand(session, "the open sessions").action(async ({ user, json }: ListOptions, command: Command) => {
    const { items } = await administer(command, (database) => listSessions(database, { user, ...ALL }));
    report(json, items, () => {
      const rows = items.map((each) => [
        each.id,
        each.user,
        each.createdAt,
        each.provider ?? "password",
        each.address ?? "",
        each.device ?? "",
      ]);
      printTable(["ID", "USER", "SINCE", "BY", "FROM", "DEVICE"], rows, "There are no sessions.");
    });
  });
  session
    .command("revoke <id>")
    .description("end a session")
    .action(async (id: string, _: object, command: Command) => {
      await administer(command, (database, by) => endSession(database, id, by, "session.revoke"));
      console.log("The session has ended.");
    });
}

function addDeviceCommands(device: Command): void {
  listCommand(device, "the devices that have synced").action(async ({ user, json }: ListOptions, command: Command) => {
    const { items } = await administer(command, (database) => listDevices(database, { user, ...ALL }));
    report(json, items, () => {
      const rows = items.map((each) => [each.id, each.user, each.since, each.revokedAt ?? "", each.syncedAt ?? ""]);
      printTable(["ID", "USER", "SINCE", "REVOKED", "LAST SYNC"], rows, "There are no devices.");
    });
  });
  device
    .command("revoke <id>")
    .description("sign a device out, and refuse its syncs")
    .action(async (id: string, _: object, command: Command) => {
      await administer(command, (database, by) => revokeDevice(database, id, by));
      console.log('The device is revoked. Unsent work stays on it until "walkdown device allow".');
    });
  device
    .command("allow <id>")
    .description("let a revoked device sync again")
    .action(async (id: string, _: object, command: Command) => {
      await administer(command, (database, by) => allowDevice(database, id, by));
      console.log("The device can sync.");
    });
}

function listCommand(parent: Command, what: string): Command {
  return parent
    .command("list")
    .description(`list ${what}`)
    .option("--user <name>", "only this user's")
    .option("--json", "print them as a list");
}
