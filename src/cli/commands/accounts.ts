import { text } from "node:stream/consumers";
import type { Command } from "commander";
import { createToken, listTokens, revokeTokens } from "../../auth/tokens.ts";
import { type Credentials, createUser, listUsers, setGroups, setPassword } from "../../auth/users.ts";
import type { Principal } from "../../base/principal.ts";
import { count } from "../../base/words.ts";
import type { Database } from "../../store/database.ts";
import { projectFolder, repeated, withDatabase } from "../context.ts";
import { printTable, report } from "../output.ts";

interface Options {
  admin?: boolean;
  group?: string[];
  passwordStdin?: boolean;
  json?: boolean;
}

export function addAccountCommands(program: Command): void {
  const user = program.command("user").description("manage local accounts");
  withPassword(withRights(user.command("create")))
    .description("create an account, and print its generated password")
    .action(async (name: string, options: Options, command: Command) => {
      const account = { name, admin: options.admin, groups: options.group };
      const password = await givenPassword(options);
      printCredentials(
        await withDatabase(projectFolder(command), (database) => createUser(database, account, password)),
        options,
      );
    });
  withPassword(user.command("password").argument("<name>"))
    .description("give an account a new password, and end its sessions")
    .action(async (name: string, options: Options, command: Command) => {
      const password = await givenPassword(options);
      printCredentials(
        await withDatabase(projectFolder(command), (database) => setPassword(database, name, password)),
        options,
      );
    });
  user
    .command("groups")
    .description("replace an account's groups; its devices follow at their next sync")
    .argument("<name>")
    .argument("[groups...]")
    .action(async (name: string, groups: string[], _: Options, command: Command) => {
      await withDatabase(projectFolder(command), (database) => setGroups(database, name, groups));
      console.log(`${name} is in ${groups.join(", ") || "no group"}.`);
    });
  addList(user, "accounts", listUsers);

  const token = program.command("token").description("manage API tokens");
  withRights(token.command("create"))
    .description("create a token, and print only that")
    .option("--json", "print {token}")
    .action(async (name: string, { admin, group, json }: Options, command: Command) => {
      const secret = await withDatabase(projectFolder(command), (database) =>
        createToken(database, { name, admin, groups: group }),
      );
      report(json, { token: secret }, () => console.log(secret));
    });
  token
    .command("revoke")
    .description("end the token with this id, or all with this name")
    .argument("<name>")
    .action(async (name: string, _: Options, command: Command) => {
      const revoked = await withDatabase(projectFolder(command), (database) => revokeTokens(database, name));
      console.log(`Revoked ${count(revoked, "token")}.`);
    });
  addList(token, "tokens", listTokens);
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

function addList(parent: Command, what: string, list: (database: Database) => Promise<Principal[]>): void {
  parent
    .command("list")
    .description(`list the ${what}`)
    .option("--json", "print [{id, name, admin, groups}]")
    .action(async ({ json }: Options, command: Command) => {
      report(json, await withDatabase(projectFolder(command), list), (principals) => {
        const rows = principals.map(({ id, name, admin, groups }) => [
          name,
          admin ? "yes" : "no",
          groups.join(", "),
          id,
        ]);
        printTable(["NAME", "ADMIN", "GROUPS", "ID"], rows, `There are no ${what}.`);
      });
    });
}
