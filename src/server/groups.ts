import type { GroupInfo } from "../api/administration.ts";
import { listTokens } from "../auth/tokens.ts";
import { listUsers } from "../auth/users.ts";
import type { Project } from "./project.ts";

/** A group exists by being named. One with members and no right, or the other way round, is often a typing error. */
export async function listGroups({ database, repository, hub }: Project): Promise<GroupInfo[]> {
  const [users, tokens] = [await listUsers(database), await listTokens(database)];
  const contexts = (await repository.findModel())?.definition.contexts ?? [];
  const granted = hub.definition.grants.map(({ group }) => group);
  const names = new Set([...[...users, ...tokens, ...contexts].flatMap(({ groups }) => groups ?? []), ...granted]);
  return [...names].sort().map((name) => {
    const naming = (list: readonly { name: string; groups?: readonly string[] | undefined }[]): string[] =>
      list.filter(({ groups }) => groups?.includes(name)).map((each) => each.name);
    return {
      name,
      users: naming(users),
      tokens: naming(tokens),
      contexts: naming(contexts),
      hasHubRights: granted.includes(name),
    };
  });
}
