import { Button, Group, NativeSelect, Stack, Text, TextInput } from "@mantine/core";
import { type ReactNode, useState } from "react";
import type { DeviceInfo, PushKind, SentPush } from "../../api/field.ts";
import type { Page } from "../../base/collections.ts";
import { api } from "../ui/api.ts";
import { formatMoment } from "../ui/format.ts";
import { ErrorText, Loaded } from "../ui/states.tsx";
import { useAction } from "../ui/use-action.ts";
import { useResource } from "../ui/use-resource.ts";
import { Pager } from "./pager.tsx";
import { Card, PageFrame } from "./parts.tsx";
import { useQuery } from "./use-query.ts";

const KINDS: { value: PushKind; label: string }[] = [
  { value: "content", label: "Update the content" },
  { value: "model", label: "Update the model, and sync automatically" },
  { value: "maintenance", label: "Go offline for maintenance" },
];

export function DevicesPage(): ReactNode {
  const [query] = useQuery();
  const pushes = useResource<Page<SentPush>>("/api/pushes?limit=10");
  const devices = useResource<Page<DeviceInfo>>(`/api/devices?limit=50&${query}`);
  return (
    <PageFrame title="Devices">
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
      <Card title="Devices">
        <Loaded resource={devices}>
          {({ items, next }) => (
            <>
              {items.length === 0 && <div className="line faint">None has synced yet.</div>}
              {items.map(({ id, user, since }) => (
                <div key={id} className="line">
                  <div className="grow">
                    <b>{user}</b>
                    <div className="faint">{`${id} · since ${formatMoment(since)}`}</div>
                  </div>
                </div>
              ))}
              <Pager next={next} />
            </>
          )}
        </Loaded>
      </Card>
    </PageFrame>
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
