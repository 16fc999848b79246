import { Anchor, Button, Text } from "@mantine/core";
import { IconGitMerge } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import type { Page } from "../../base/collections.ts";
import type { Conflict } from "../../content/history.ts";
import { Pager } from "../desk/pager.tsx";
import { Card, LIVE_MS, PageFrame } from "../desk/parts.tsx";
import { useQuery } from "../desk/use-query.ts";
import { api } from "../ui/api.ts";
import { describeAuthor } from "../ui/format.ts";
import { ErrorText, Loaded, Notice } from "../ui/states.tsx";
import { useAction } from "../ui/use-action.ts";
import { useResource } from "../ui/use-resource.ts";

export function ConflictsPage(): ReactNode {
  const [query] = useQuery();
  const conflicts = useResource<Page<Conflict>>(`/api/conflicts?limit=25&${query}`, LIVE_MS);
  const reviewing = useAction();
  const review = (id: number): void =>
    reviewing.run(() => api("POST", `/api/conflicts/${id}/review`).then(conflicts.reload));

  return (
    <PageFrame title="Conflicts">
      <ErrorText error={reviewing.error} />
      <Loaded resource={conflicts}>
        {({ items, next }) => (
          <>
            {items.length === 0 && (
              <Notice icon={IconGitMerge} title="No conflict to review">
                When someone overwrites a value that they had not seen, both values show here.
              </Notice>
            )}
            {items.map((conflict) => (
              <ConflictCard key={conflict.id} conflict={conflict} onReview={() => review(conflict.id)} />
            ))}
            <Pager next={next} />
          </>
        )}
      </Loaded>
    </PageFrame>
  );
}

function ConflictCard({ conflict, onReview }: { conflict: Conflict; onReview(): void }): ReactNode {
  const { object, title, label, standing, overwritten } = conflict;
  const tools = (
    <>
      <Anchor component={Link} href={`~/objects/${object}`} size="sm" p={4}>
        Open to correct
      </Anchor>
      <Button size="xs" variant="default" onClick={onReview}>
        Mark as reviewed
      </Button>
    </>
  );
  return (
    <Card title={`${title}: ${label}`} tools={tools}>
      {Object.entries({ Replaced: overwritten, "By this": standing }).map(([role, side]) => (
        <div key={role} className="line">
          <Text inherit w={72} c="dimmed" className="fixed">
            {role}
          </Text>
          <div className="grow">
            <b>{side.text || "(empty)"}</b>
            <div className="faint">{describeAuthor(side)}</div>
          </div>
        </div>
      ))}
    </Card>
  );
}
