import { Alert, Text, Textarea } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { type ReactNode, useEffect, useState } from "react";
import type { MessageDetail } from "../../../api/hub.ts";
import { messageOf } from "../../../base/problem.ts";
import { Confirm } from "../../desk/confirm.tsx";
import { TextChanges } from "../../desk/text-changes.tsx";
import { api } from "../../ui/api.ts";
import { ErrorText, Loading } from "../../ui/states.tsx";
import { indentJson } from "./json-text.ts";

interface EditDialogProps {
  message: MessageDetail;
  onSave(text: string): Promise<void>;
  onClose(): void;
}

export function EditDialog({ message: { id, mayHaveArrived }, onSave, onClose }: EditDialogProps): ReactNode {
  const [original, setOriginal] = useState<string>();
  const [text, setText] = useState("");
  const [settled] = useDebouncedValue(text, 300);
  const [check, setCheck] = useState<{ text?: string; error?: string }>({});

  useEffect(() => {
    fetchPayload(id).then(
      (loaded) => {
        setOriginal(loaded);
        setText(loaded);
      },
      (error: unknown) => setCheck({ error: messageOf(error) }),
    );
  }, [id]);

  // The server judges, so that the schema, the index fields and the queue key are all checked by the real rules.
  useEffect(() => {
    let isCurrent = true;
    if (settled !== "") {
      api("POST", `/api/hub/messages/${id}/check`, { text: settled }).then(
        () => isCurrent && setCheck({ text: settled }),
        (error: unknown) => isCurrent && setCheck({ text: settled, error: messageOf(error) }),
      );
    }
    return () => {
      isCurrent = false;
    };
  }, [id, settled]);

  const canSave = check.text === text && !check.error && text !== original;
  return (
    <Confirm
      title={`Edit message ${id}`}
      label="Save and run"
      size="xl"
      disabled={!canSave}
      onConfirm={() => onSave(text)}
      onClose={onClose}
    >
      <Text size="sm" c="dimmed">
        The original is kept as OBS. The edit takes its place in the queue, and repeats no step that has had its effect.
        Approvals are asked for again.
      </Text>
      {mayHaveArrived && (
        <Alert color="yellow">
          The original may have reached the target. Check there first, or it may be posted twice.
        </Alert>
      )}
      {original === undefined ? (
        !check.error && <Loading />
      ) : (
        <Textarea
          aria-label="Payload"
          rows={12}
          resize="vertical"
          spellCheck={false}
          styles={{ input: { fontFamily: "var(--mantine-font-family-monospace)", fontSize: 13 } }}
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
      )}
      <ErrorText error={check.error} />
      {original !== undefined && settled !== "" && settled !== original && (
        <TextChanges title="Changes" before={original} after={settled} />
      )}
    </Confirm>
  );
}

async function fetchPayload(id: number): Promise<string> {
  const response = await fetch(`/api/hub/messages/${id}/payload`);
  if (!response.ok) throw new Error(`The payload could not be loaded (status ${response.status}).`);
  return indentJson(await response.text());
}
