import { Badge, Button, Group, NativeSelect, SimpleGrid, Stack, Text, TextInput } from "@mantine/core";
import { type ReactNode, useState } from "react";
import type { DeviceInfo, PushKind, SentPush } from "../../api/field.ts";
import type { Page } from "../../base/collections.ts";
import { Confirm } from "../desk/confirm.tsx";
import { Pager } from "../desk/pager.tsx";
import { Card, PageFrame } from "../desk/parts.tsx";
import { useQuery } from "../desk/use-query.ts";
import { api } from "../ui/api.ts";
import { formatAge, formatMoment } from "../ui/format.ts";
import { ErrorText, Loaded } from "../ui/states.tsx";
import { useAction } from "../ui/use-action.ts";
import { useResource } from "../ui/use-resource.ts";

const KINDS: { value: PushKind; label: string }[] = [
  { value: "content", label: "Update the content" },
  { value: "model", label: "Update the model, and sync automatically" },
  { value: "maintenance", label: "Go offline for maintenance" },
];

export function DevicesPage(): ReactNode {
  const [query] = useQuery();
  const pushes = useResource<Page<SentPush>>("/api/pushes?limit=10");
  const devices = useResource<Page<DeviceInfo>>(`/api/devices?limit=50&${query}`, 10_000);
  return (
    <PageFrame title="Devices">
      <SimpleGrid cols={{ base: 1, md: 2 }} style={{ alignItems: "start" }}>
        <Card title="Devices">
          <Loaded resource={devices}>
            {({ items, next }) => (
              <>
                {items.length === 0 && <div className="line faint">None has synced yet.</div>}
                {items.map((device) => (
                  <DeviceLine key={device.id} device={device} onChange={devices.reload} />
                ))}
                <Pager next={next} />
              </>
            )}
          </Loaded>
        </Card>
        <Stack>
          <Card title="Send a push">
            <PushForm onSent={pushes.reload} />
          </Card>
          <Card title="Latest pushes">
            <Loaded resource={pushes}>
              {({ items }) =>
                items.length === 0 ? (
                  <div className="line faint">None has been sent.</div>
                ) : (
                  items.map((push) => <PushLine key={push.id} push={push} />)
                )
              }
            </Loaded>
          </Card>
        </Stack>
      </SimpleGrid>
    </PageFrame>
  );
}

/** The server notes a sync only once a minute. */
function describeAge(moment: string): string {
  const age = Date.now() - Date.parse(moment);
  return age < 120_000 ? "just now" : formatAge(age);
}

function DeviceLine({ device, onChange }: { device: DeviceInfo; onChange(): void }): ReactNode {
  const { id, user, since, syncedAt, revokedAt } = device;
  const [isAsking, setIsAsking] = useState(false);
  const label = revokedAt ? "Allow" : "Revoke";
  return (
    <div className="line">
      <div className="grow">
        <b>{user}</b> {revokedAt && <Badge color="red">Revoked</Badge>}
        {syncedAt && <div title={formatMoment(syncedAt)}>Last sync {describeAge(syncedAt)}</div>}
        <div className="faint">{`${id} · since ${formatMoment(since)}`}</div>
      </div>
      <Button size="xs" variant="default" className="fixed" onClick={() => setIsAsking(true)}>
        {label}
      </Button>
      {isAsking && (
        <Confirm
          title={`${label} this device of ${user}?`}
          label={label}
          onClose={() => setIsAsking(false)}
          onConfirm={() => api("POST", `/api/devices/${id}/${label.toLowerCase()}`).then(onChange)}
        >
          <Text size="sm">
            {revokedAt
              ? "Once its user has signed in, it syncs again and sends the work that it has kept."
              : "It is signed out and can no longer sync. What it holds stays on it, unsent work included."}
          </Text>
        </Confirm>
      )}
    </div>
  );
}

function PushLine({ push: { kind, message, criteria, by, at } }: { push: SentPush }): ReactNode {
  const receivers = Object.entries(criteria).map(
    ([name, value]) => `${name} ${typeof value === "object" ? Object.values(value).join(", ") : value}`,
  );
  return (
    <div className="line">
      <div className="grow">
        <b>{KINDS.find(({ value }) => value === kind)?.label}</b> {message}
        <div className="faint">{`${formatMoment(at)} · ${by} · to ${receivers.join("; ") || "all"}`}</div>
      </div>
    </div>
  );
}

function PushForm({ onSent }: { onSent(): void }): ReactNode {
  const sending = useAction();
  const [kind, setKind] = useState<PushKind>("content");
  async function send(form: HTMLFormElement): Promise<void> {
    const fields = new FormData(form);
    const text = (name: string): string | undefined => String(fields.get(name)).trim() || undefined;
    const list = (name: string): string[] | undefined => text(name)?.split(/\s*,\s*/);
    await api("POST", "/api/pushes", {
      kind,
      message: text("message"),
      criteria: { users: list("users"), groups: list("groups"), devices: list("devices"), context: text("context") },
    });
    form.reset();
    setKind("content");
    onSent();
  }
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        const form = event.currentTarget;
        sending.run(() => send(form));
      }}
    >
      <Stack p="sm" gap="xs">
        <NativeSelect
          label="What they are to do"
          data={KINDS}
          value={kind}
          onChange={({ target }) => setKind(KINDS[target.selectedIndex]?.value ?? kind)}
        />
        <TextInput name="message" label="Message" maxLength={500} />
        <Group gap="xs" align="start">
          {["Users", "Groups", "Devices", "Context"].map((label) => (
            <TextInput key={label} name={label.toLowerCase()} label={label} placeholder="All" flex="1 1 140px" />
          ))}
        </Group>
        <ErrorText error={sending.error} />
        <Group>
          <Button type="submit" loading={sending.busy}>
            Send
          </Button>
          <Text size="sm" c="dimmed" className="grow">
            After a maintenance, a model push brings the devices back.
          </Text>
        </Group>
      </Stack>
    </form>
  );
}
