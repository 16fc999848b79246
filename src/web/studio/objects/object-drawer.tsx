import { Button, Drawer, Group, Stack, Text } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import type { Page } from "../../../base/collections.ts";
import type { HistoryEntry } from "../../../content/history.ts";
import { queryOf } from "../../../device/http.ts";
import { Confirm } from "../../desk/confirm.tsx";
import { Card } from "../../desk/parts.tsx";
import { api } from "../../ui/api.ts";
import { describeAuthor } from "../../ui/format.ts";
import { Loaded } from "../../ui/states.tsx";
import { useResource } from "../../ui/use-resource.ts";

interface ObjectDrawerProps {
  row: { id: string; title: string };
  onDeleted(): void;
  onClose(): void;
}

export function ObjectDrawer({ row: { id, title }, onDeleted, onClose }: ObjectDrawerProps): ReactNode {
  const [isAsking, setAsking] = useState(false);
  async function remove(): Promise<void> {
    await api("DELETE", `/api/objects/${id}`);
    onDeleted();
    onClose();
  }
  return (
    <Drawer
      opened
      position="right"
      title={title}
      onClose={onClose}
      closeOnEscape={!isAsking}
      closeButtonProps={{ "aria-label": "Close", size: "xl" }}
      styles={{ title: { fontWeight: 600 } }}
    >
      <Stack>
        <Group gap="xs">
          <Button variant="default" component={Link} href={`~/objects/${id}`}>
            Open in the app
          </Button>
          <Button variant="default" onClick={() => setAsking(true)}>
            Delete
          </Button>
        </Group>
        <Card title="History">
          <History id={id} />
        </Card>
        <Text size="xs" c="dimmed">
          Id: {id}
        </Text>
      </Stack>
      {isAsking && (
        <Confirm title={`Delete ${title}?`} label="Delete" onConfirm={remove} onClose={() => setAsking(false)}>
          <Text size="sm">Its tasks, documents and relations go with it. This cannot be undone.</Text>
        </Confirm>
      )}
    </Drawer>
  );
}

type WordedEntry = HistoryEntry & { changes: { label: string; text: string }[] };

function History({ id, cursor }: { id: string; cursor?: string }): ReactNode {
  const history = useResource<Page<WordedEntry>>(`/api/studio/history/${id}?${queryOf({ limit: 50, cursor })}`);
  const [hasOlder, setHasOlder] = useState(false);
  return (
    <Loaded resource={history}>
      {({ items, next }) => (
        <>
          {items.map((entry) => (
            <div key={entry.change} className="line">
              <div className="grow">
                <div className="faint">{describeAuthor(entry)}</div>
                {entry.changes.map(({ label, text }) => (
                  <div key={label}>
                    {label}: <b>{text}</b>
                  </div>
                ))}
              </div>
            </div>
          ))}
          {next && hasOlder && <History id={id} cursor={next} />}
          {next && !hasOlder && (
            <Button variant="subtle" m="xs" onClick={() => setHasOlder(true)}>
              Older edits
            </Button>
          )}
        </>
      )}
    </Loaded>
  );
}
