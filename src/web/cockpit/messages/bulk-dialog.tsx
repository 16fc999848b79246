import { Group, NativeSelect, Text, TextInput } from "@mantine/core";
import { type ReactNode, useEffect, useState } from "react";
import {
  type BulkAction,
  type BulkPreview,
  type BulkResult,
  fieldsInQuery,
  type MessageFilter,
  type Status,
} from "../../../api/hub.ts";
import { messageOf } from "../../../base/problem.ts";
import { count, labelFromName } from "../../../base/words.ts";
import { Confirm } from "../../desk/confirm.tsx";
import { MessageLine } from "../../desk/parts.tsx";
import { api } from "../../ui/api.ts";
import { ErrorText, Loading } from "../../ui/states.tsx";

const LIMITS = ["1", "10", "100", "1000", "10000"];
const PACES = [
  { value: "0s", label: "As fast as allowed" },
  { value: "100ms", label: "10 a second" },
  { value: "1s", label: "1 a second" },
  { value: "10s", label: "6 a minute" },
  { value: "1m", label: "1 a minute" },
];

/** The search in the address, as the filter of a bulk action. */
export function filterOf(query: URLSearchParams): MessageFilter {
  const one = (name: string): string | undefined => query.get(name) ?? undefined;
  const many = (name: string): string[] => query.getAll(name).flatMap((value) => value.split(","));
  return {
    interface: many("interface"),
    status: many("status") as Status[],
    ...Object.fromEntries(["from", "to", "text", "cause", "reference", "subject"].map((name) => [name, one(name)])),
    fields: fieldsInQuery(Object.fromEntries(query)),
  };
}

interface BulkDialogProps {
  action: BulkAction;
  filter: MessageFilter;
  onDone(): void;
  onClose(): void;
}

/** Shows what an action would touch, and then applies it to exactly those messages. */
export function BulkDialog({ action, filter: given, onDone, onClose }: BulkDialogProps): ReactNode {
  const [filter] = useState(given);
  const [limit, setLimit] = useState("1000");
  const [pace, setPace] = useState("0s");
  const [comment, setComment] = useState("");
  const [round, setRound] = useState(0);
  const [{ preview, error }, setLoaded] = useState<{ preview?: BulkPreview; error?: string }>({});

  // biome-ignore lint/correctness/useExhaustiveDependencies: a new round asks for a new preview
  useEffect(() => {
    let isCurrent = true;
    setLoaded({});
    api<BulkPreview>("POST", "/api/hub/bulk/preview", { action, filter, limit: Number(limit) }).then(
      (loaded) => isCurrent && setLoaded({ preview: loaded }),
      (cause: unknown) => isCurrent && setLoaded({ error: messageOf(cause) }),
    );
    return () => {
      isCurrent = false;
    };
  }, [action, filter, limit, round]);

  async function apply(): Promise<void> {
    const request = { action, filter: { ids: preview?.ids ?? [] }, pace, comment: comment || undefined };
    const { done, refused } = await api<BulkResult>("POST", "/api/hub/bulk", request);
    onDone();
    if (!refused[0]) return;
    setRound(round + 1);
    throw new Error(`${done.length} done, ${refused.length} refused. The first reason: ${refused[0].reason}`);
  }

  const total = preview?.ids.length ?? 0;
  return (
    <Confirm
      title={`${labelFromName(action)} messages`}
      label={`${labelFromName(action)} ${count(total, "message")}`}
      size="lg"
      disabled={total === 0}
      onConfirm={apply}
      onClose={onClose}
    >
      <Group grow>
        <NativeSelect
          label="At most, oldest first"
          data={LIMITS}
          value={limit}
          onChange={({ target }) => setLimit(target.value)}
        />
        {action === "restart" && (
          <NativeSelect label="Pace" data={PACES} value={pace} onChange={({ target }) => setPace(target.value)} />
        )}
        {(action === "acknowledge" || action === "cancel") && (
          <TextInput label="Why" value={comment} onChange={({ target }) => setComment(target.value)} />
        )}
      </Group>
      <ErrorText error={error} />
      {preview ? <Preview preview={preview} /> : !error && <Loading />}
    </Confirm>
  );
}

function Preview({ preview: { ids, sample, more, skipped } }: { preview: BulkPreview }): ReactNode {
  return (
    <>
      <div className="card" style={{ maxHeight: "35dvh", overflowY: "auto" }}>
        {sample.length === 0 && <div className="line faint">None of these messages can take this action.</div>}
        {sample.map((message) => (
          <MessageLine key={message.id} message={message} />
        ))}
        {ids.length > sample.length && <div className="line faint">{`… and ${ids.length - sample.length} more`}</div>}
      </div>
      {more && <Text size="sm">More messages qualify. They stay as they are.</Text>}
      {skipped.length > 0 && (
        <Text
          size="sm"
          c="dimmed"
        >{`Left alone: ${skipped.map((each) => `${each.count} ${each.reason}`).join("; ")}.`}</Text>
      )}
    </>
  );
}
