import { text } from "node:stream/consumers";
import { type Command, Option } from "commander";
import { SCOPES, type Scope } from "../../api/administration.ts";
import { issueToken, listTokens, revokeTokens } from "../../auth/tokens.ts";
import {
  allowUser,
  type Credentials,
  createUser,
  listUsers,
  revokeUser,
  setGroups,
  setPassword,
  setRights,
} from "../../auth/users.ts";
import type { Principal } from "../../base/principal.ts";
import { count } from "../../base/words.ts";
import { listGroups } from "../../server/groups.ts";
import type { Database } from "../../store/database.ts";
import { projectFolder, repeated, withDatabase, withProject } from "../context.ts";
import { printTable, report } from "../output.ts";
import { addAccessCommands, administer, milliseconds } from "./access.ts";

interface Options {
  admin?: boolean;
  group?: string[];
  passwordStdin?: boolean;
  json?: boolean;
}

export function addAccountCommands(program: Command): void {
  addUserCommands(program.command("user").description("manage accounts"));
  addGroupCommands(program.command("group").description("see who is in which group"));
  addTokenCommands(program.command("token").description("manage API tokens"));
  addAccessCommands(program);
}

function addUserCommands(user: Command): void {
  withPassword(withRights(user.command("create")))
    .description("create an account, and print its generated password")
    .action(async (name: string, options: Options, command: Command) => {
      const account = { name, admin: options.admin, groups: options.group };
      const password = await givenPassword(options);
      printCredentials(
        await administer(command, (database, by) => createUser(database, account, password, by)),
        options,
      );
    });
  withPassword(user.command("password").argument("<name>"))
    .description("give an account a new password, and end its sessions")
    .action(async (name: string, options: Options, command: Command) => {
      const password = await givenPassword(options);
      printCredentials(await administer(command, (database, by) => setPassword(database, name, password, by)), options);
    });
  user
    .command("groups <name> [groups...]")
    .description("replace an account's groups; its devices follow at their next sync")
    .action(async (name: string, groups: string[], _: Options, command: Command) => {
      await administer(command, (database, by) => setGroups(database, name, groups, by));
      console.log(`${name} is in ${groups.join(", ") || "no group"}.`);
    });
  user
    .command("admin <name>")
    .description("make an account an administrator")
    .option("--off", "take those rights away instead")
    .action(async (name: string, { off }: { off?: boolean }, command: Command) => {
      await administer(command, (database, by) => setRights(database, name, { admin: !off }, by));
      console.log(`${name} is ${off ? "no" : "an"} administrator.`);
    });
  user
    .command("revoke <name>")
    .description("end an account's sessions, and refuse its sign-ins")
    .action(async (name: string, _: Options, command: Command) => {
      await administer(command, (database, by) => revokeUser(database, name, by));
      console.log(`${name} is revoked. Unsent work stays on their devices until "walkdown user allow".`);
    });
  user
    .command("allow <name>")
    .description("let a revoked or throttled account sign in again")
    .action(async (name: string, _: Options, command: Command) => {
      await administer(command, (database, by) => allowUser(database, name, by));
      console.log(`${name} can sign in.`);
    });
  addList(user, "accounts", listUsers, { REVOKED: ({ revokedAt }) => revokedAt ?? "" });
}

function addGroupCommands(group: Command): void {
  group
    .command("list")
    .description('list the groups with their members and rights; "user groups" changes them')
    .option("--json", "print [{name, users, tokens, contexts, hasHubRights}]")
    .action(async ({ json }: Options, command: Command) => {
      report(json, await withProject(projectFolder(command), listGroups), (groups) => {
        const rows = groups.map(({ name, users, tokens, contexts, hasHubRights }) => [
          name,
          hasHubRights ? "yes" : "no",
          ...[contexts, tokens, users].map((names) => names.join(", ")),
        ]);
        printTable(["NAME", "HUB RIGHTS", "CONTEXTS", "TOKENS", "USERS"], rows, "There are no groups.");
      });
    });
}

function addTokenCommands(token: Command): void {
  const scopeOption = new Option("--scope <name>", "only for these routes; may be repeated").choices(SCOPES);
  const checkScope = scopeOption.parseArg;
  withRights(token.command("create"))
    .description("create a token, and print only that")
    .addOption(scopeOption.argParser((name, earlier?: string[]) => repeated(checkScope?.(name, "") ?? name, earlier)))
    .option("--expires <duration>", 'such as "90d"; default: never', milliseconds)
    .option("--json", "print {token}")
    .action(async (name: string, options: Options & { scope?: Scope[]; expires?: number }, command: Command) => {
      const { admin, group: groups, scope: scopes, expires: expiresIn, json } = options;
      const made = await administer(command, (database, by) =>
        issueToken(database, { name, admin, groups, scopes, expiresIn }, by),
      );
      report(json, { token: made.token }, () => console.log(made.token));
    });
  token
    .command("revoke <name>")
    .description("end the token with this id, or all with this name")
    .action(async (name: string, _: Options, command: Command) => {
      const revoked = await administer(command, (database, by) => revokeTokens(database, name, by));
      console.log(`Revoked ${count(revoked, "token")}.`);
    });
  addList(token, "tokens", listTokens, {
    SCOPES: ({ scopes }) => scopes?.join(", ") ?? "all",
    EXPIRES: ({ expiresAt }) => expiresAt ?? "never",
  });
}

function withRights(command: Command): Command {
  return command
    .argument("<name>")
    .option("--admin", "with every right")
    .option("--group <name>", "as a member of this group; may be repeated", repeated);
}

function withPassword(command: Command): Command {
  return command
    .option("--password-stdin", "read the password from standard input")
    .option("--json", "print {name, password}");
}

async function givenPassword({ passwordStdin }: Options): Promise<string | undefined> {
  return passwordStdin ? (await text(process.stdin)).replace(/\r?\n$/, "") : undefined;
}

function printCredentials({ name, password }: Credentials, { json, passwordStdin }: Options): void {
  report(json, passwordStdin ? { name } : { name, password }, () =>
    console.log(
      passwordStdin ? `${name} can sign in with that password.` : `Sign in as ${name} with the password ${password}`,
    ),
  );
}

function addList<T extends Principal>(
  parent: Command,
  what: string,
  list: (database: Database) => Promise<T[]>,
  more: Record<string, (each: T) => string>,
): void {
  parent
    .command("list")
    .description(`list the ${what}`)
    .option("--json", "print [{id, name, admin, groups, …}]")
    .action(async ({ json }: Options, command: Command) => {
      report(json, await withDatabase(projectFolder(command), list), (principals) => {
        const rows = principals.map((each) => [
          each.name,
          each.admin ? "yes" : "no",
          each.groups.join(", "),
          each.id,
          ...Object.values(more).map((cell) => cell(each)),
        ]);
        printTable(["NAME", "ADMIN", "GROUPS", "ID", ...Object.keys(more)], rows, `There are no ${what}.`);
      });
    });
}
