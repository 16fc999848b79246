import { Group, NativeSelect, Text } from "@mantine/core";
import { IconHistory, IconSearch } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { AUDIT_ACTIONS, type AuditAction, type AuditEntry } from "../../api/administration.ts";
import type { Page } from "../../base/collections.ts";
import { Pager } from "../desk/pager.tsx";
import { Card, LIVE_MS, PageFrame } from "../desk/parts.tsx";
import { QueryInput } from "../desk/query-input.tsx";
import { useQuery } from "../desk/use-query.ts";
import { formatTimestamp } from "../ui/format.ts";
import { Loaded, Notice } from "../ui/states.tsx";
import { useResource } from "../ui/use-resource.ts";

const LABELS: Record<AuditAction, string> = {
  "sign-in": "Signed in",
  "sign-in.failed": "Sign-in failed",
  "sign-in.throttled": "Sign-ins throttled",
  "sign-out": "Signed out",
  "session.revoke": "Session ended",
  "user.create": "User created",
  "user.change": "Rights changed",
  "user.password": "New password",
  "user.revoke": "User revoked",
  "user.allow": "User allowed",
  "token.create": "Token created",
  "token.revoke": "Token revoked",
  "device.revoke": "Device revoked",
  "device.allow": "Device allowed",
  administration: "Administration",
};

const CHOICES = [
  { value: "", label: "All events" },
  ...AUDIT_ACTIONS.map((value) => ({ value, label: LABELS[value] })),
];

export function AuditPage(): ReactNode {
  const [query, change] = useQuery();
  const log = useResource<Page<AuditEntry>>(`/api/audit?limit=50&${query}`, LIVE_MS);
  const tools = (
    <Group gap="xs">
      <NativeSelect
        aria-label="Event"
        w={170}
        data={CHOICES}
        value={query.get("action") ?? ""}
        onChange={({ target }) => change({ action: target.value })}
      />
      <QueryInput
        parameter="name"
        aria-label="User or token"
        placeholder="User or token"
        w={170}
        leftSection={<IconSearch size={16} />}
      />
    </Group>
  );
  return (
    <PageFrame title="Audit log" tools={tools}>
      <Loaded resource={log}>
        {({ items, next }) =>
          items.length === 0 ? (
            <Notice icon={IconHistory} title={query.size > 0 ? "No event matches" : "Nothing has been recorded yet"} />
          ) : (
            <Card title="Sign-ins and administration">
              {items.map((entry) => (
                <AuditLine key={entry.id} entry={entry} />
              ))}
              <Pager next={next} />
            </Card>
          )
        }
      </Loaded>
    </PageFrame>
  );
}

function AuditLine({ entry: { at, action, actor, address, subject, detail } }: { entry: AuditEntry }): ReactNode {
  const color = action.startsWith("sign-in.") ? "var(--mantine-color-error)" : "inherit";
  const facts = [formatTimestamp(at), actor !== subject && `by ${actor}`, address && `from ${address}`, detail];
  return (
    <div className="line">
      <div className="grow">
        <Text span inherit fw={700} c={color}>
          {LABELS[action]}
        </Text>{" "}
        {subject}
        <div className="faint">{facts.filter(Boolean).join(" · ")}</div>
      </div>
    </div>
  );
}
