import { Badge, Button, Group, Switch, Text } from "@mantine/core";
import { IconListNumbers, IconSearch } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import type { QueueSummary } from "../../api/hub.ts";
import type { Page } from "../../base/collections.ts";
import { count } from "../../base/words.ts";
import { Confirm } from "../desk/confirm.tsx";
import { Pager } from "../desk/pager.tsx";
import { Card, LIVE_MS, MessageLine, PageFrame } from "../desk/parts.tsx";
import { QueryInput } from "../desk/query-input.tsx";
import { useQuery } from "../desk/use-query.ts";
import { api } from "../ui/api.ts";
import { Loaded, Notice } from "../ui/states.tsx";
import { useResource } from "../ui/use-resource.ts";

export function QueuesPage(): ReactNode {
  const [query, change] = useQuery();
  const queues = useResource<Page<QueueSummary>>(`/api/hub/queues?limit=25&${query}`, LIVE_MS);
  const [skipping, setSkipping] = useState<QueueSummary>();
  const tools = (
    <Group>
      <Switch
        label="Only blocked"
        checked={query.has("blocked")}
        onChange={({ target }) => change({ blocked: target.checked ? "true" : null })}
      />
      <QueryInput
        parameter="key"
        aria-label="Queue key"
        placeholder="Queue key"
        w={190}
        leftSection={<IconSearch size={16} />}
      />
    </Group>
  );

  return (
    <PageFrame title="Queues" tools={tools}>
      <Loaded resource={queues}>
        {({ items, next }) => (
          <>
            {items.length === 0 && (
              <Notice
                icon={IconListNumbers}
                title={query.size > 0 ? "No queue matches" : "No message stands in a queue"}
              />
            )}
            {items.map((queue) => (
              <QueueCard key={queue.key} queue={queue} onSkip={() => setSkipping(queue)} />
            ))}
            <Pager next={next} />
          </>
        )}
      </Loaded>
      {skipping && (
        <Confirm
          title={`Stop waiting for index ${skipping.head} of ${skipping.key}?`}
          label="Skip"
          onClose={() => setSkipping(undefined)}
          onConfirm={() =>
            api("POST", "/api/hub/queues/skip", { key: skipping.key, index: skipping.head }).then(queues.reload)
          }
        >
          <Text size="sm">
            {`The queue goes on with index ${skipping.messages[0]?.position}. If a skipped index still arrives, it is kept in ERROR and does not run. `}
            Ask the sender first whether it can send it again.
          </Text>
        </Confirm>
      )}
    </PageFrame>
  );
}

function QueueCard({ queue, onSkip }: { queue: QueueSummary; onSkip(): void }): ReactNode {
  const { key, state, head, length, messages, sequenced, maySkip } = queue;
  const look = {
    moving: { color: "gray", text: count(length, "message") },
    failed: { color: "red", text: "Blocked by a failure" },
    gap: { color: "yellow", text: `Index ${head} is missing` },
  }[state];
  const tools = (
    <>
      <Badge size="lg" color={look.color}>
        {look.text}
      </Badge>
      {maySkip && (
        <Button size="xs" variant="default" onClick={onSkip}>
          Skip the gap
        </Button>
      )}
    </>
  );
  return (
    <Card title={key} tools={tools}>
      {messages.map((message) => (
        <MessageLine key={message.id} message={message}>
          {message.waitsFor.length > 0 && (
            <div>{`${sequenced ? `Index ${message.position} waits` : "Waits"} for ${message.waitsFor.join(", and for ")}.`}</div>
          )}
        </MessageLine>
      ))}
      {length > messages.length && (
        <div className="line faint">{`… and ${count(length - messages.length, "more message")}`}</div>
      )}
    </Card>
  );
}
