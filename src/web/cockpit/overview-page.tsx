import { Anchor, Badge, Group, SegmentedControl, SimpleGrid, Stack, Text } from "@mantine/core";
import { IconChevronRight, IconPlugConnected } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { type FailureGroup, type InterfaceHealth, type Overview, STATUSES } from "../../api/hub.ts";
import { Card, LIVE_MS, PageFrame, STATUS_LOOKS } from "../desk/parts.tsx";
import { useQuery } from "../desk/use-query.ts";
import { formatCount, formatTimestamp } from "../ui/format.ts";
import { Loaded, Notice } from "../ui/states.tsx";
import { useResource } from "../ui/use-resource.ts";
import { TrafficChart } from "./traffic-chart.tsx";

const SPANS = [
  { value: "2", label: "2 hours" },
  { value: "24", label: "24 hours" },
  { value: "168", label: "7 days" },
];

function messagesWith(filter: Record<string, string>): string {
  return `/messages?${new URLSearchParams(filter)}`;
}

export function OverviewPage(): ReactNode {
  const [query, change] = useQuery();
  const hours = query.get("hours") ?? "24";
  const overview = useResource<Overview>(`/api/hub/overview?${new URLSearchParams({ hours })}`, LIVE_MS);
  return (
    <PageFrame
      title="Overview"
      tools={
        <SegmentedControl
          aria-label="Time span"
          data={SPANS}
          value={hours}
          onChange={(value) => change({ hours: value })}
        />
      }
    >
      <Loaded resource={overview}>
        {({ interfaces, failures }) =>
          interfaces.length === 0 ? (
            <Notice icon={IconPlugConnected} title="No interface yet">
              Declare one in interfaces.yaml, and restart the server.
            </Notice>
          ) : (
            <>
              <FailingPolls interfaces={interfaces} />
              <Failures groups={failures} />
              <SimpleGrid cols={{ base: 1, sm: 2, lg: 3 }}>
                {interfaces.filter(isInUse).map((each) => (
                  <InterfaceCard key={each.name} health={each} />
                ))}
              </SimpleGrid>
              <Unused interfaces={interfaces.filter((each) => !isInUse(each))} />
            </>
          )
        }
      </Loaded>
    </PageFrame>
  );
}

function isInUse({ lastMessageAt, traffic }: InterfaceHealth): boolean {
  return lastMessageAt !== null || traffic.some(({ succeeded, failed }) => succeeded + failed > 0);
}

function Unused({ interfaces }: { interfaces: InterfaceHealth[] }): ReactNode {
  if (interfaces.length === 0) return null;
  return (
    <Card title="Without messages">
      {interfaces.map(({ name, description }) => (
        <div key={name} className="line">
          <span className="grow">
            <b>{name}</b> <span className="faint">{description}</span>
          </span>
        </div>
      ))}
    </Card>
  );
}

/** A poll that fails makes no message, so nothing else on this page would show it. */
function FailingPolls({ interfaces }: { interfaces: InterfaceHealth[] }): ReactNode {
  const failing = interfaces.flatMap(({ name, poll }) => (poll?.error ? [{ name, ...poll }] : []));
  if (failing.length === 0) return null;
  return (
    <Card title="Failing polls">
      {failing.map(({ name, error, failures, succeededAt }) => (
        <div key={name} className="line">
          <Badge color="red" size="lg" miw={44} className="fixed">
            {`${formatCount(failures)}×`}
          </Badge>
          <div className="grow">
            <b>{name}</b>{" "}
            <span className="faint">
              {`${succeededAt ? `Last read ${formatTimestamp(succeededAt)}` : "Never read"} · tries again by itself`}
            </span>
            <Text inherit style={{ overflowWrap: "anywhere" }}>
              {error}
            </Text>
          </div>
        </div>
      ))}
    </Card>
  );
}

function Failures({ groups }: { groups: FailureGroup[] }): ReactNode {
  return (
    <Card title="Failures by cause">
      {groups.length === 0 && <div className="line faint">No message is waiting for you.</div>}
      {groups.map(({ interface: name, cause, error, count, since }) => (
        <Link
          key={`${name} ${cause}`}
          className="line"
          href={messagesWith({ interface: name, status: "ERROR", cause })}
        >
          <Badge color="red" size="lg" miw={44} className="fixed">
            {formatCount(count)}
          </Badge>
          <div className="grow">
            <b>{name}</b> <span className="faint">{`${cause} · since ${formatTimestamp(since)}`}</span>
            <Text inherit lineClamp={2}>
              {error}
            </Text>
          </div>
          <IconChevronRight size={18} className="fixed" style={{ alignSelf: "center" }} aria-hidden />
        </Link>
      ))}
    </Card>
  );
}

function InterfaceCard({ health }: { health: InterfaceHealth }): ReactNode {
  const { name, description, open, lastMessageAt, traffic } = health;
  return (
    <Stack component="section" aria-label={name} className="card" p="sm" gap="xs">
      <div className="grow">
        <Group gap={6}>
          <Anchor component={Link} href={messagesWith({ interface: name })} fw={600} mr="auto">
            {name}
          </Anchor>
          {STATUSES.filter((status) => open[status]).map((status) => (
            <Badge
              key={status}
              component={Link}
              href={messagesWith({ interface: name, status })}
              size="lg"
              px={8}
              color={STATUS_LOOKS[status].color}
              style={{ cursor: "pointer" }}
            >
              {`${formatCount(open[status] ?? 0)} ${status}`}
            </Badge>
          ))}
        </Group>
        <Text size="sm" c="dimmed">
          {description}
        </Text>
      </div>
      <TrafficChart points={traffic} note={lastMessageAt ? `Last ${formatTimestamp(lastMessageAt)}` : "All archived"} />
    </Stack>
  );
}
