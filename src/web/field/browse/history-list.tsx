import { Text } from "@mantine/core";
import { IconCloudOff, IconHistory, IconRoute } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import type { Page } from "../../../base/collections.ts";
import type { HistoryEntry } from "../../../content/history.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { describeAuthor } from "../../ui/format.ts";
import { useObservable } from "../../ui/observable.ts";
import { useSession } from "../../ui/session.ts";
import { Loaded, Notice } from "../../ui/states.tsx";
import { useResource } from "../../ui/use-resource.ts";
import { useField, usePlant } from "../field-context.ts";

const SHOWN = 100;

/** Who wrote which value and when. It comes from the server, so it needs the network. */
export function HistoryList({ object }: { object: ContentObject }): ReactNode {
  const { state } = useObservable(useField().sync.status);
  if (state === "offline") return <Notice icon={IconCloudOff} title="The history needs the network" />;
  if (object.change === 0) return <Notice icon={IconHistory} title="The history begins once this is sent" />;
  return <Entries key={object.change} object={object} />;
}

function Entries({ object }: { object: ContentObject }): ReactNode {
  const { display } = usePlant();
  const { user } = useSession();
  const history = useResource<Page<HistoryEntry>>(`/api/objects/${object.id}/history?limit=${SHOWN}`);
  return (
    <Loaded resource={history}>
      {({ items, next }) => (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it
        <section className="scroll" aria-label="History" tabIndex={0}>
          {user?.cockpit && (
            <Link className="row" href={`/cockpit/trace?object=${object.id}`}>
              <IconRoute className="fixed" aria-hidden />
              <Text fw={500}>Follow it to the ERP</Text>
            </Link>
          )}
          {items.map((entry) => (
            <div key={entry.change} className="row">
              <div className="grow">
                <Text size="sm" c="dimmed">
                  {describeAuthor(entry)}
                </Text>
                {display.changes(object, entry).map(({ label, text }) => (
                  <Text key={label}>
                    {label}: <b>{text}</b>
                  </Text>
                ))}
              </div>
            </div>
          ))}
          {next && <Text p="md" c="dimmed">{`These are the latest ${SHOWN} edits.`}</Text>}
        </section>
      )}
    </Loaded>
  );
}
