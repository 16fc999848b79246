import { Button, Checkbox, Group, Text } from "@mantine/core";
import { IconInbox } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import {
  BULK_ACTIONS,
  type BulkAction,
  describeFields,
  type MessageFilter,
  type MessageSummary,
} from "../../../api/hub.ts";
import type { Page } from "../../../base/collections.ts";
import { labelFromName } from "../../../base/words.ts";
import { Pager } from "../../desk/pager.tsx";
import { StatusBadge } from "../../desk/parts.tsx";
import { useQuery } from "../../desk/use-query.ts";
import { formatTimestamp } from "../../ui/format.ts";
import { Notice } from "../../ui/states.tsx";
import { BulkDialog, filterOf } from "./bulk-dialog.tsx";

interface ResultsProps {
  page: Page<MessageSummary>;
  openId: string | undefined;
  onChange(): void;
}

export function Results({ page: { items, next }, openId, onChange }: ResultsProps): ReactNode {
  const [query] = useQuery();
  const [selection, setSelection] = useState<number[] | "all">([]);
  const [bulk, setBulk] = useState<BulkAction>();
  const isSelected = (id: number): boolean => selection === "all" || selection.includes(id);
  const hasSelection = selection === "all" || selection.length > 0;
  const filter: MessageFilter = selection === "all" ? filterOf(query) : { ids: selection };

  function toggle(id: number): void {
    const ids = selection === "all" ? items.map((item) => item.id) : selection;
    setSelection(ids.includes(id) ? ids.filter((each) => each !== id) : [...ids, id]);
  }

  if (items.length === 0 && !bulk)
    return <Notice icon={IconInbox} title={query.size > 0 ? "No message matches" : "No message yet"} />;
  return (
    <>
      <Group
        gap={6}
        px={12}
        py={6}
        mih={44}
        className="fixed"
        bg="var(--tint)"
        style={{ borderBottom: "var(--soft-line)" }}
      >
        <Checkbox
          mr="auto"
          label={selection === "all" ? "All" : hasSelection ? selection.length : "Select all that match"}
          aria-label="Select all that match"
          checked={selection === "all"}
          indeterminate={hasSelection && selection !== "all"}
          onChange={() => setSelection(selection === "all" ? [] : "all")}
        />
        {hasSelection &&
          BULK_ACTIONS.map((action) => (
            <Button key={action} size="xs" px={8} variant="default" onClick={() => setBulk(action)}>
              {`${labelFromName(action)}…`}
            </Button>
          ))}
      </Group>
      <div className="scroll">
        {items.map((message) => (
          <div key={message.id} className="row result" aria-current={String(message.id) === openId}>
            {/* biome-ignore lint/a11y/noLabelWithoutControl: the checkbox is inside */}
            <label>
              <Checkbox
                aria-label={`Select message ${message.id}`}
                checked={isSelected(message.id)}
                onChange={() => toggle(message.id)}
              />
            </label>
            <Link className="grow" href={`/messages/${message.id}${query.size > 0 ? `?${query}` : ""}`}>
              <ResultText message={message} />
            </Link>
          </div>
        ))}
        <Pager next={next} />
      </div>
      {bulk && (
        <BulkDialog
          action={bulk}
          filter={filter}
          onClose={() => setBulk(undefined)}
          onDone={() => {
            setSelection([]);
            onChange();
          }}
        />
      )}
    </>
  );
}

function ResultText({ message }: { message: MessageSummary }): ReactNode {
  const { id, status, interface: name, createdAt, error, reference } = message;
  return (
    <>
      <Group gap={8} wrap="nowrap">
        <StatusBadge status={status} />
        <Text size="sm" truncate flex={1}>
          <b>{id}</b> {name}
        </Text>
        <Text size="xs" c="dimmed" className="fixed">
          {formatTimestamp(createdAt)}
        </Text>
      </Group>
      <Text size="sm" c="dimmed" mt={2} lineClamp={2}>
        {[describeFields(message), reference && `document ${reference}`].filter(Boolean).join(" · ")}
      </Text>
      {status === "ERROR" && (
        <Text size="sm" c="var(--mantine-color-error)" lineClamp={1}>
          {error}
        </Text>
      )}
    </>
  );
}
