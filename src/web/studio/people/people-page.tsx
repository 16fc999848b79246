import { Badge, SimpleGrid, Stack } from "@mantine/core";
import type { ReactNode } from "react";
import type { GroupInfo } from "../../../api/administration.ts";
import type { Page } from "../../../base/collections.ts";
import { Card, PageFrame } from "../../desk/parts.tsx";
import { Loaded } from "../../ui/states.tsx";
import { useResource } from "../../ui/use-resource.ts";
import { Tokens } from "./tokens.tsx";
import { Users } from "./users.tsx";

export function PeoplePage(): ReactNode {
  const groups = useResource<Page<GroupInfo>>("/api/groups");
  const shared = { groups: groups.data?.items.map(({ name }) => name) ?? [], onChange: groups.reload };
  return (
    <PageFrame title="People">
      <SimpleGrid cols={{ base: 1, md: 2 }} style={{ alignItems: "start" }}>
        <Users {...shared} />
        <Stack>
          <Card title="Groups">
            <Loaded resource={groups}>
              {({ items }) => items.map((each) => <GroupLine key={each.name} group={each} />)}
            </Loaded>
            <div className="line faint">A group exists once a user, a token or a context names it.</div>
          </Card>
          <Tokens {...shared} />
        </Stack>
      </SimpleGrid>
    </PageFrame>
  );
}

function GroupLine({ group: { name, users, tokens, contexts, hasHubRights } }: { group: GroupInfo }): ReactNode {
  const members = [...users, ...tokens.map((token) => `${token} (token)`)];
  const gets = [...contexts, ...(hasHubRights ? ["the Cockpit"] : [])];
  return (
    <div className="line">
      <div className="grow">
        <b>{name}</b> {gets.length === 0 ? <Badge color="yellow">In no context</Badge> : `works in ${gets.join(", ")}`}
        <div className="faint">{members.join(", ") || "No members"}</div>
      </div>
    </div>
  );
}
