import { useDocumentTitle, useMediaQuery } from "@mantine/hooks";
import { IconHandFinger } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { useParams } from "wouter";
import type { MessageSummary } from "../../../api/hub.ts";
import type { Page } from "../../../base/collections.ts";
import { LIVE_MS } from "../../desk/parts.tsx";
import { useQuery } from "../../desk/use-query.ts";
import { Loaded, Notice } from "../../ui/states.tsx";
import { useResource } from "../../ui/use-resource.ts";
import { FilterBar } from "./filter-bar.tsx";
import { MessagePane } from "./message-pane.tsx";
import { Results } from "./results.tsx";

/** Search and results, and beside them the chosen message's log, runs and payload. A phone shows one at a time. */
export function MessagesPage(): ReactNode {
  const { id } = useParams<{ id?: string }>();
  const [query] = useQuery();
  const isWide = useMediaQuery("(min-width: 62em)", undefined, { getInitialValueInEffect: false });
  const messages = useResource<Page<MessageSummary>>(`/api/hub/messages?limit=50&${query}`, LIVE_MS);
  useDocumentTitle(`${id ? `Message ${id}` : "Messages"} · Cockpit`);
  const showsResults = isWide || id === undefined;

  return (
    <>
      {showsResults && <FilterBar />}
      <div className="panes">
        {showsResults && (
          <section aria-label="Results" className={isWide ? "column results" : "column"}>
            <Loaded resource={messages}>
              {(page) => <Results key={String(query)} page={page} openId={id} onChange={messages.reload} />}
            </Loaded>
          </section>
        )}
        {id !== undefined && <MessagePane key={id} id={id} showsBack={!isWide} onChange={messages.reload} />}
        {id === undefined && isWide && (
          <Notice icon={IconHandFinger} title="Choose a message to see its log, runs and payload" />
        )}
      </div>
    </>
  );
}
