import { Anchor, Button, Group, TextInput } from "@mantine/core";
import { IconRoute } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { describeValues, type Trace } from "../../api/hub.ts";
import { Card, LIVE_MS, MessageLine, PageFrame } from "../desk/parts.tsx";
import { useQuery } from "../desk/use-query.ts";
import { formatTimestamp } from "../ui/format.ts";
import { Loaded, Notice } from "../ui/states.tsx";
import { useResource } from "../ui/use-resource.ts";

export function TracePage(): ReactNode {
  const [query, change] = useQuery();
  const [reference, setReference] = useState(query.get("reference") ?? "");
  const search = (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        change({ reference, message: null, object: null });
      }}
    >
      <Group gap="xs">
        <TextInput
          aria-label="ERP document number"
          placeholder="ERP document number"
          value={reference}
          onChange={({ target }) => setReference(target.value)}
        />
        <Button type="submit" variant="default">
          Follow
        </Button>
      </Group>
    </form>
  );
  return (
    <PageFrame title="Trace" tools={search}>
      {query.size > 0 ? (
        <Stages path={`/api/hub/trace?${query}`} />
      ) : (
        <Notice icon={IconRoute} title="Where did this document come from?">
          Enter its number to see the messages and the field entries behind it. A message, and a work package's history,
          lead here too.
        </Notice>
      )}
    </PageFrame>
  );
}

function Stages({ path }: { path: string }): ReactNode {
  return (
    <Loaded resource={useResource<Trace>(path, LIVE_MS)}>
      {({ subject, entries, messages }) => {
        const documents = messages.filter(({ reference, status }) => reference !== null && status !== "OBS");
        const openSubject = subject && (
          <Anchor component={Link} href={`~/objects/${subject.id}`} size="sm">
            {subject.title}
          </Anchor>
        );
        return (
          <>
            {subject && (
              <Card title="In the field" tools={openSubject}>
                {entries.length === 0 && <div className="line faint">Nothing was entered on a device.</div>}
                {entries.map(({ object, title, values, user, enteredAt, storedAt }) => (
                  <Link
                    key={`${object} ${enteredAt} ${values[0]?.label}`}
                    className="line"
                    href={`~/objects/${object}`}
                  >
                    <div className="grow">
                      {title} — <b>{describeValues({ values })}</b>
                      <div className="faint">{`${user} at ${formatTimestamp(enteredAt)}, on the server at ${formatTimestamp(storedAt)}`}</div>
                    </div>
                  </Link>
                ))}
              </Card>
            )}
            <Card title="In the hub">
              {messages.length === 0 && <div className="line faint">No message yet.</div>}
              {messages.map((message) => (
                <MessageLine key={message.id} message={message}>
                  <div className="faint">{`${message.createdBy} at ${formatTimestamp(message.createdAt)}`}</div>
                </MessageLine>
              ))}
            </Card>
            <Card title="In the ERP">
              {documents.length === 0 && <div className="line faint">No document number yet.</div>}
              {documents.map(({ id, reference, changedAt }) => (
                <Link key={id} className="line" href={`/messages/${id}`}>
                  <b>{`Document ${reference}`}</b>
                  <span className="faint">{`from message ${id}, at ${formatTimestamp(changedAt)}`}</span>
                </Link>
              ))}
            </Card>
          </>
        );
      }}
    </Loaded>
  );
}
