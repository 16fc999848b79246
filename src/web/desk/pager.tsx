import { Button, Group } from "@mantine/core";
import type { ReactNode } from "react";
import { useQuery } from "./use-query.ts";

export function Pager({ next }: { next: string | null }): ReactNode {
  const [query, change] = useQuery();
  if (!next && !query.has("cursor")) return null;
  return (
    <Group justify="center" p="sm">
      <Button variant="default" disabled={!query.has("cursor")} onClick={() => change({ cursor: null })}>
        First page
      </Button>
      <Button variant="default" disabled={!next} onClick={() => change({ cursor: next })}>
        Next page
      </Button>
    </Group>
  );
}
