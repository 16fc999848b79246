import { ActionIcon, Alert, Anchor, Group, Stack, Text, Title } from "@mantine/core";
import { IconArrowLeft } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { Link, useLocation, useSearch } from "wouter";
import type { MessageDetail } from "../../../api/hub.ts";
import { describeFields } from "../../../api/hub.ts";
import { STATUS_LOOKS, StatusBadge } from "../../desk/parts.tsx";
import { formatTimestamp } from "../../ui/format.ts";
import { Loaded } from "../../ui/states.tsx";
import { useResource } from "../../ui/use-resource.ts";
import { ActionButtons } from "./action-buttons.tsx";
import { LogCard, RunsCard } from "./log-and-runs.tsx";
import { PayloadCard } from "./payload-card.tsx";

const REFRESH_MS = 1000;

interface MessagePaneProps {
  id: string;
  showsBack: boolean;
  onChange(): void;
}

export function MessagePane({ id, showsBack, onChange }: MessagePaneProps): ReactNode {
  // An archived message no longer changes, and is costly to read.
  const [isArchived, setArchived] = useState(false);
  const resource = useResource<MessageDetail>(
    `/api/hub/messages/${encodeURIComponent(id)}`,
    isArchived ? undefined : REFRESH_MS,
  );
  if (!isArchived && resource.data?.archived) setArchived(true);
  const [, navigate] = useLocation();
  const search = useSearch() && location.search;

  function showResult(resultId: number): void {
    onChange();
    if (String(resultId) === id) resource.reload();
    else navigate(`/messages/${resultId}${search}`);
  }

  return (
    <div className="column">
      <Loaded resource={resource}>
        {(message) => (
          <div className="scroll">
            <Stack p="md" gap="sm">
              <Group gap="xs">
                {showsBack && (
                  <ActionIcon
                    component={Link}
                    href={`/messages${search}`}
                    size="lg"
                    variant="default"
                    aria-label="Back to the results"
                  >
                    <IconArrowLeft size={20} />
                  </ActionIcon>
                )}
                <Title size="h4">{`Message ${message.id}`}</Title>
                <StatusBadge status={message.status} />
                <Text size="sm" c="dimmed" mr="auto">
                  {STATUS_LOOKS[message.status].meaning}
                  {message.archived && ", and archived"}
                </Text>
                <ActionButtons message={message} onDone={showResult} />
              </Group>
              <Facts message={message} />
              <Situation message={message} />
              <LogCard log={message.log} />
              <RunsCard runs={message.history} />
              <PayloadCard message={message} />
            </Stack>
          </div>
        )}
      </Loaded>
    </div>
  );
}

function Facts({ message }: { message: MessageDetail }): ReactNode {
  const {
    id,
    interface: name,
    createdAt,
    createdBy,
    changedAt,
    changedBy,
    reference,
    original,
    replacedBy,
    subject,
  } = message;
  const links = [
    !message.archived && { href: `/trace?message=${id}`, text: "Trace" },
    subject !== null && { href: `~/objects/${subject}`, text: "Open its object" },
    original !== null && { href: `/messages/${original}`, text: `Made from message ${original}` },
    replacedBy !== null && { href: `/messages/${replacedBy}`, text: `Replaced by message ${replacedBy}` },
  ].filter((link) => link !== false);
  return (
    <div className="grow">
      <Text size="sm">
        {[name, describeFields(message), reference && `document ${reference}`].filter(Boolean).join(" · ")}
      </Text>
      <Text size="sm" c="dimmed">
        {`From ${createdBy} at ${formatTimestamp(createdAt)}.`}
        {changedBy !== createdBy && ` Last changed by ${changedBy}, ${formatTimestamp(changedAt)}.`}
      </Text>
      <Group gap="md" mt={2}>
        {links.map(({ href, text }) => (
          <Anchor key={href} component={Link} href={href} size="sm" py={2}>
            {text}
          </Anchor>
        ))}
        {message.links.map(({ label, url }) => (
          <Anchor key={label} href={url} target="_blank" rel="noreferrer" size="sm" py={2}>
            {label}
          </Anchor>
        ))}
      </Group>
    </div>
  );
}

/** What is wrong or what comes next, before any detail. */
function Situation({ message: { status, error, dueAt, waitsFor } }: { message: MessageDetail }): ReactNode {
  if (status === "QUEUE")
    return <Alert role="status" color="blue" p="sm">{`Waits for ${waitsFor.join(", and for ")}.`}</Alert>;
  if (status !== "ERROR") return null;
  return (
    <Alert color="red" p="sm" styles={{ message: { overflowWrap: "anywhere" } }}>
      {error}
      {dueAt && <Text inherit fw={600}>{`It restarts by itself at ${formatTimestamp(dueAt)}.`}</Text>}
    </Alert>
  );
}
