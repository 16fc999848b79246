import { Text } from "@mantine/core";
import { IconCloudOff, IconHistory, IconRoute } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import type { Page } from "../../../base/collections.ts";
import type { HistoryEntry } from "../../../content/history.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { describeAuthor } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { useObservable } from "../../ui/observable.ts";
import { ScrollRegion } from "../../ui/scroll-region.tsx";
import { useSession } from "../../ui/session.ts";
import { Loaded, Notice } from "../../ui/states.tsx";
import { useResource } from "../../ui/use-resource.ts";
import { inContext, useField, usePlant } from "../field-context.ts";

const SHOWN = 100;

/** Who wrote which value and when. It comes from the server, so it needs the network. */
export function HistoryList({ object }: { object: ContentObject }): ReactNode {
  const { state } = useObservable(useField().sync.status);
  if (state === "offline") return <Notice icon={IconCloudOff} title={t("The history needs the network")} />;
  if (object.change === 0) return <Notice icon={IconHistory} title={t("The history begins once this is sent")} />;
  return <Entries key={object.change} object={object} />;
}

function Entries({ object }: { object: ContentObject }): ReactNode {
  const { device, display } = usePlant();
  const { user } = useSession();
  const history = useResource<Page<HistoryEntry>>(
    inContext(device, `/api/objects/${object.id}/history`, { limit: SHOWN }),
  );
  return (
    <Loaded resource={history}>
      {({ items, next }) => (
        <ScrollRegion label={t("History")}>
          {user?.cockpit && (
            <Link className="row" href={`/cockpit/trace?object=${object.id}`}>
              <IconRoute className="fixed" aria-hidden />
              <Text fw={500}>{t("Follow it to the ERP")}</Text>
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
          {next && (
            <Text p="md" c="dimmed">
              {t("These are the latest {0} edits.", SHOWN)}
            </Text>
          )}
        </ScrollRegion>
      )}
    </Loaded>
  );
}
