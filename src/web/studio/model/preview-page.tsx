import { Alert, Group, NativeSelect, SimpleGrid, Stack, Text } from "@mantine/core";
import { IconUsersGroup } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import type { UserInfo } from "../../../api/administration.ts";
import type { GroupPreview, PreviewClass, PreviewLevel } from "../../../api/studio.ts";
import type { Page } from "../../../base/collections.ts";
import { Card, PageFrame } from "../../desk/parts.tsx";
import { formatCount } from "../../ui/format.ts";
import { Loading, Notice } from "../../ui/states.tsx";
import { useResource } from "../../ui/use-resource.ts";
import { usePosted } from "../use-posted.ts";
import { useEditor } from "./draft.ts";
import { groupsIn } from "./hints.ts";

interface Viewer {
  label: string;
  groups: string[];
  user?: string;
}

/** What a group or a user would get of today's objects, under the draft. */
export function PreviewPage(): ReactNode {
  const { content } = useEditor();
  const users = useResource<Page<UserInfo>>("/api/users").data?.items ?? [];
  const viewers: Viewer[] = [
    ...groupsIn(content).map((group) => ({ label: `Group ${group}`, groups: [group] })),
    ...users
      .filter(({ admin }) => !admin)
      .map(({ name, groups }) => ({ label: `User ${name}`, groups: [...groups], user: name })),
  ];
  const [chosen, setChosen] = useState<string>();
  const viewer = viewers.find(({ label }) => label === chosen) ?? viewers[0];
  const tools = viewer && (
    <NativeSelect
      aria-label="Preview as"
      data={viewers.map(({ label }) => label)}
      value={viewer.label}
      onChange={({ target }) => setChosen(target.value)}
    />
  );
  return (
    <PageFrame title="Preview" tools={tools}>
      {viewer ? (
        <Preview key={viewer.label} viewer={viewer} />
      ) : (
        <Notice icon={IconUsersGroup} title="No group gets anything yet">
          Add a context, and name its groups.
        </Notice>
      )}
    </PageFrame>
  );
}

function Preview({ viewer: { groups, user } }: { viewer: Viewer }): ReactNode {
  const { text } = useEditor().draft;
  const [context, setContext] = useState<string>();
  const { data, error } = usePosted<GroupPreview>("/api/studio/preview", { text, groups, user, context });
  if (error)
    return (
      <Alert color="yellow" title="There is nothing to preview" style={{ whiteSpace: "pre-line" }}>
        {error}
      </Alert>
    );
  if (!data) return <Loading />;
  const facts = Object.entries({ Profiles: data.profiles, Queries: data.queries }).filter(([, all]) => all.length > 0);
  return (
    <>
      <Group gap="md" align="end">
        <NativeSelect
          label="Context"
          data={data.contexts}
          value={data.context}
          onChange={({ target }) => setContext(target.value)}
        />
        <Text size="sm" c="dimmed" flex="1 1 240px">
          What they would get of today's objects under the draft.{" "}
          {facts.map(([name, all]) => `${name}: ${all.join(", ")}.`).join(" ")}
        </Text>
      </Group>
      <SimpleGrid cols={{ base: 1, sm: 2 }} style={{ alignItems: "start" }}>
        <Stack>
          {data.views.map(({ label, level }) => (
            <Card key={label} title={label}>
              <div className="outline">
                {level.total === 0 ? <span className="faint">Nothing</span> : <Level level={level} />}
              </div>
            </Card>
          ))}
        </Stack>
        <Card title="Classes">
          {data.classes
            .toSorted((a, b) => Number(b.visible > 0) - Number(a.visible > 0))
            .map((each) => (
              <ClassLine key={each.name} shown={each} />
            ))}
        </Card>
      </SimpleGrid>
    </>
  );
}

function Level({ level: { nodes, total } }: { level: PreviewLevel }): ReactNode {
  return (
    <>
      {nodes.map(({ id, title, level }) =>
        level.total === 0 ? (
          <div key={id} className="leaf">
            {title}
          </div>
        ) : (
          <details key={id}>
            <summary>
              {title} <span className="faint">({formatCount(level.total)})</span>
            </summary>
            <Level level={level} />
          </details>
        ),
      )}
      {total > nodes.length && <div className="leaf faint">{formatCount(total - nodes.length)} more</div>}
    </>
  );
}

function ClassLine({ shown }: { shown: PreviewClass }): ReactNode {
  const { label, stored, visible, held, editable, readOnly, withheld } = shown;
  if (visible + editable.length + readOnly.length === 0)
    return <div className="line faint">{label}: not published</div>;
  const rights = Object.entries({ "May edit": editable, "May read": readOnly, "Never gets": withheld });
  return (
    <div className="line">
      <div className="grow">
        <b>{label}</b> {formatCount(visible)} of {formatCount(stored)}
        {held < visible && `, ${formatCount(held)} on the device at first`}
        {rights
          .filter(([, labels]) => labels.length > 0)
          .map(([right, labels]) => (
            <div key={right}>
              {right}: <span className="faint">{labels.join(", ")}</span>
            </div>
          ))}
      </div>
    </div>
  );
}
