import { Badge, Container, Group, Stack, Text, Title } from "@mantine/core";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { describeFields, type MessageSummary, type Status } from "../../api/hub.ts";
import { usePageTitle } from "./desk.tsx";

/** How often the Cockpit asks for news. */
export const LIVE_MS = 2000;

export const STATUS_LOOKS: Record<Status, { color: string; meaning: string }> = {
  ERROR: { color: "red", meaning: "Failed" },
  ACK: { color: "gray", meaning: "Closed by a person" },
  SUCC: { color: "green", meaning: "Succeeded" },
  OBS: { color: "gray", meaning: "Replaced by an edit" },
  COPY: { color: "yellow", meaning: "A copy, to be released" },
  QUEUE: { color: "blue", meaning: "Waiting" },
  PEND: { color: "blue", meaning: "Running" },
  READY: { color: "yellow", meaning: "To be released" },
};

export function StatusBadge({ status }: { status: Status }): ReactNode {
  const { color, meaning } = STATUS_LOOKS[status];
  return (
    <Badge color={color} title={meaning} w={60} px={0} className="fixed">
      {status}
    </Badge>
  );
}

/** A message in one line, which leads to it. */
export function MessageLine({ message, children }: { message: MessageSummary; children?: ReactNode }): ReactNode {
  return (
    <Link className="line" href={`/messages/${message.id}`}>
      <StatusBadge status={message.status} />
      <div className="grow">
        <b>{message.id}</b> {message.interface} <span className="faint">{describeFields(message)}</span>
        {message.error && message.status === "ERROR" && (
          <Text inherit c="var(--mantine-color-error)" lineClamp={2}>
            {message.error}
          </Text>
        )}
        {children}
      </div>
    </Link>
  );
}

interface TitledProps {
  title: string;
  tools?: ReactNode;
  children: ReactNode;
}

export function Card({ title, tools, children }: TitledProps): ReactNode {
  return (
    <section className="card" aria-label={title}>
      <div className="card-head">
        <Title order={2} size="sm" flex="1 1 auto" style={{ overflowWrap: "anywhere" }}>
          {title}
        </Title>
        {tools}
      </div>
      {children}
    </section>
  );
}

export function PageFrame({ title, tools, children }: TitledProps): ReactNode {
  usePageTitle(title);
  return (
    <div className="scroll">
      <Container size="lg" py="md">
        <Stack>
          <Group justify="space-between" gap="xs">
            <Title size="h3">{title}</Title>
            {tools}
          </Group>
          {children}
        </Stack>
      </Container>
    </div>
  );
}
