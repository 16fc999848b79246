import { Box, Button, Group, Stack, Text } from "@mantine/core";
import { IconCloudCheck } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { count } from "../../../base/words.ts";
import { packageIdOf } from "../../../content/work.ts";
import type { OutboxEntry } from "../../../device/storage.ts";
import { formatMoment } from "../../ui/format.ts";
import { useObservable } from "../../ui/observable.ts";
import { ErrorText, Notice } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { VirtualList } from "../../ui/virtual-list.tsx";
import { useGoBack } from "../browse/place.ts";
import { useField, usePlant } from "../field-context.ts";
import { Frame } from "../frame.tsx";
import { describeEntry } from "./describe-entry.ts";

const STATES = { starting: "Connecting", online: "Connected", offline: "No connection", failed: "Sync has failed" };

/** What the server does not have: unsent changes, and refused ones that wait for a decision. */
export function ChangesPage(): ReactNode {
  const { device, sync } = useField();
  const { state, error, lastSyncAt } = useObservable(sync.status);
  const syncing = useAction();
  const unsent = device.unsent();
  const entries = [...device.refused(), ...unsent];

  return (
    <Frame title="Changes" onBack={useGoBack()}>
      <Box className="column" w="100%" maw={760} mx="auto">
        <div className="row fixed">
          <div className="grow">
            <Text fw={600}>{STATES[state]}</Text>
            <Text size="sm" c="dimmed">
              {state === "failed" && `${error} `}
              {unsent.length > 0
                ? `${count(unsent.length, "change")} saved on this device, to be sent automatically.`
                : lastSyncAt && `Last synced ${formatMoment(lastSyncAt)}.`}
            </Text>
          </div>
          <Button
            size="xl"
            px="md"
            fz="md"
            variant="default"
            className="fixed"
            loading={syncing.busy}
            onClick={() => syncing.run(sync.now)}
          >
            Sync now
          </Button>
        </div>
        {entries.length === 0 ? (
          <Notice icon={IconCloudCheck} color="green" title="Nothing to send">
            The server has all of your entries.
          </Notice>
        ) : (
          <VirtualList label="Changes" items={entries}>
            {(entry) => (entry.refusal ? <RefusedRow entry={entry} /> : <UnsentRow entry={entry} />)}
          </VirtualList>
        )}
      </Box>
    </Frame>
  );
}

function EntryText({ entry }: { entry: OutboxEntry }): ReactNode {
  const plant = usePlant();
  const { title, text } = describeEntry(plant, entry);
  const object = plant.graph.get(entry.mutation.object);
  const workPackage = object && plant.graph.get(packageIdOf(plant.model, object) ?? "");
  return (
    <div className="grow">
      <Text fw={500}>{title}</Text>
      <Text>{text}</Text>
      <Text size="sm" c="dimmed">
        {formatMoment(entry.at)}
        {workPackage && ` · ${plant.display.title(workPackage)}`}
      </Text>
    </div>
  );
}

function UnsentRow({ entry }: { entry: OutboxEntry }): ReactNode {
  return (
    <Link className="row" href={`/objects/${entry.mutation.object}`}>
      <EntryText entry={entry} />
    </Link>
  );
}

function RefusedRow({ entry }: { entry: OutboxEntry }): ReactNode {
  const { device } = useField();
  const action = useAction();
  const [isAsking, setAsking] = useState(false);
  return (
    <Stack p="md" gap="xs" style={{ borderBottom: "var(--soft-line)" }}>
      <EntryText entry={entry} />
      <ErrorText error={action.error ?? `The server refused this. ${entry.refusal?.reason}`} />
      <Group grow>
        <Button
          size="xl"
          px="xs"
          fz="md"
          variant="default"
          onClick={() => (isAsking ? setAsking(false) : action.run(() => device.retry(entry.id)))}
        >
          {isAsking ? "Keep it" : "Send again"}
        </Button>
        <Button
          size="xl"
          px="xs"
          fz="md"
          variant="light"
          color="red"
          onClick={() => (isAsking ? action.run(() => device.discard(entry.id)) : setAsking(true))}
        >
          {isAsking ? "Yes, discard" : "Discard"}
        </Button>
      </Group>
    </Stack>
  );
}
