import { Alert, Badge, Text } from "@mantine/core";
import { type ReactNode, useEffect, useState } from "react";
import type { ReleaseOutcome } from "../../../api/studio.ts";
import { count } from "../../../base/words.ts";
import { Confirm } from "../../desk/confirm.tsx";
import { Card } from "../../desk/parts.tsx";
import { TextChanges } from "../../desk/text-changes.tsx";
import { api } from "../../ui/api.ts";
import { Loading } from "../../ui/states.tsx";
import { usePosted } from "../use-posted.ts";
import { useEditor } from "./draft.ts";

const MARKS: Record<string, [string, string]> = {
  "+": ["New", "green"],
  "-": ["Gone", "red"],
  "~": ["Changed", "blue"],
};

export function Differences({ lines }: { lines: string[] }): ReactNode {
  return lines.map((line) => {
    const [word, color] = MARKS[line.charAt(0)] ?? ["", "gray"];
    return (
      <div key={line} className="line">
        <Badge color={color} w={76} px={0} className="fixed">
          {word}
        </Badge>
        <div className="grow">{line.slice(2)}</div>
      </div>
    );
  });
}

/** Tries the release on the server, shows what it would change, and makes it. */
export function ReleaseDialog({ onNews, onClose }: { onNews(): void; onClose(): void }): ReactNode {
  const editor = useEditor();
  // What is released is what was shown, whatever news comes meanwhile.
  const [draft] = useState(editor.draft);
  const { data, error } = usePosted<ReleaseOutcome>("/api/studio/differences", draft);
  useEffect(() => void (error && onNews()), [error, onNews]);
  const isRewritten = draft.text !== draft.base.text;

  async function release(): Promise<void> {
    await api("POST", "/api/studio/releases", draft).finally(onNews);
    editor.replace(null, true);
  }
  return (
    <Confirm
      title="Release the model"
      label={!data ? "Release" : data.changed ? `Make release ${data.release}` : "Save"}
      size="xl"
      disabled={!data || !(data.changed || editor.isEdited)}
      onConfirm={release}
      onClose={onClose}
    >
      {!data && !error && <Loading />}
      {error && (
        <Alert color="red" title="This cannot be released" style={{ whiteSpace: "pre-line" }}>
          {error}
        </Alert>
      )}
      {data && (
        <Text size="sm">
          {data.changed ? "Devices get it with their next sync." : `Nothing differs from release ${data.release}.`}
          {data.migrated > 0 && <b> Its migrations change {count(data.migrated, "object")}.</b>}
        </Text>
      )}
      {data && data.differences.length > 0 && (
        <Card title={`Compared with release ${data.release - 1}`}>
          <Differences lines={data.differences} />
        </Card>
      )}
      {data && data.warnings.length > 0 && (
        <Alert color="yellow" title="Faults in templates" style={{ whiteSpace: "pre-line" }}>
          {data.warnings.join("\n")}
        </Alert>
      )}
      {isRewritten && <TextChanges title="In model.yaml" before={draft.base.text} after={draft.text} />}
    </Confirm>
  );
}
