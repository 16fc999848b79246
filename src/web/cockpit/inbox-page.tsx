import { Anchor, Button, Group, Stack, Text, TextInput } from "@mantine/core";
import { IconInbox } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import type { WorkItem } from "../../api/hub.ts";
import type { Page } from "../../base/collections.ts";
import { Pager } from "../desk/pager.tsx";
import { Card, LIVE_MS, PageFrame } from "../desk/parts.tsx";
import { useQuery } from "../desk/use-query.ts";
import { api } from "../ui/api.ts";
import { formatTimestamp } from "../ui/format.ts";
import { ErrorText, Loaded, Notice } from "../ui/states.tsx";
import { useAction } from "../ui/use-action.ts";
import { useResource } from "../ui/use-resource.ts";

export function InboxPage(): ReactNode {
  const [query] = useQuery();
  const inbox = useResource<Page<WorkItem>>(`/api/hub/work-items?limit=25&${query}`, LIVE_MS);
  // Kept here, so that "already decided" stays in view after its item has left the list.
  const deciding = useAction();
  const decide = (id: number, verb: string, comment: string): void =>
    deciding.run(() => api("POST", `/api/hub/work-items/${id}/${verb}`, { comment }).finally(inbox.reload));

  return (
    <PageFrame title="Inbox">
      <ErrorText error={deciding.error} />
      <Loaded resource={inbox}>
        {({ items, next }) => (
          <>
            {items.length === 0 && <Notice icon={IconInbox} title="Nothing waits for your decision" />}
            {items.map((item) => (
              <ItemCard
                key={item.id}
                item={item}
                busy={deciding.busy}
                onDecide={(verb, comment) => decide(item.id, verb, comment)}
              />
            ))}
            <Pager next={next} />
          </>
        )}
      </Loaded>
    </PageFrame>
  );
}

interface ItemCardProps {
  item: WorkItem;
  busy: boolean;
  onDecide(verb: "approve" | "reject", comment: string): void;
}

function ItemCard({ item: { title, text, workflow, createdAt, message }, busy, onDecide }: ItemCardProps): ReactNode {
  const [comment, setComment] = useState("");
  const link = message !== null && (
    <Anchor component={Link} href={`/messages/${message}`} size="sm" p={4}>
      {`Message ${message}`}
    </Anchor>
  );
  return (
    <Card title={title} tools={link}>
      <Stack p="sm" gap="xs">
        <div className="grow">
          <Text style={{ whiteSpace: "pre-wrap" }}>{text}</Text>
          <Text size="sm" c="dimmed">{`${workflow}, since ${formatTimestamp(createdAt)}`}</Text>
        </div>
        <Group gap="xs" justify="end">
          <TextInput
            flex="1 1 240px"
            aria-label="Comment"
            placeholder="Comment"
            value={comment}
            onChange={({ target }) => setComment(target.value)}
          />
          <Group gap="xs">
            <Button variant="default" disabled={busy} onClick={() => onDecide("reject", comment)}>
              Reject
            </Button>
            <Button disabled={busy} onClick={() => onDecide("approve", comment)}>
              Approve
            </Button>
          </Group>
        </Group>
      </Stack>
    </Card>
  );
}
