import { Button, Group, Stack, Text } from "@mantine/core";
import { IconArrowBackUp, IconSend } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import type { PendingFile } from "../../../device/files.ts";
import type { OutboxEntry } from "../../../device/storage.ts";
import { writeFile } from "../../../model/formats/file.ts";
import { formatMoment, formatSize } from "../../ui/format.ts";
import { plural, problemText, t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { FileState } from "../documents/thumbnail.tsx";
import { useField, usePlant } from "../field-context.ts";
import { BUTTON, Question, Remark, RowButton } from "../parts.tsx";
import { describeEntry } from "./describe-entry.ts";

function EntryText({ entry }: { entry: OutboxEntry }): ReactNode {
  const { title, text, place } = describeEntry(usePlant(), entry);
  return (
    <div className="grow">
      <Text fw={500}>{title}</Text>
      <Text lineClamp={entry.refusal ? undefined : 4}>{text}</Text>
      <Remark>{[formatMoment(entry.at), place].filter(Boolean).join(" · ")}</Remark>
    </div>
  );
}

export function UnsentRow({ entry }: { entry: OutboxEntry }): ReactNode {
  const { device, sync } = useField();
  const sending = useAction();
  const [isAsking, setAsking] = useState(false);
  const [others, setOthers] = useState(0);
  function ask(): void {
    setOthers(device.revertedWith(entry.id).length - 1);
    setAsking(true);
  }
  return (
    <>
      <div className="split-row">
        <Link className="row" href={`/objects/${entry.mutation.object}`}>
          <EntryText entry={entry} />
        </Link>
        <RowButton icon={IconArrowBackUp} label={t("Revert")} onClick={ask} />
        {device.mode !== "automatic" && (
          <RowButton
            icon={IconSend}
            label={t("Send")}
            onClick={() => sending.run(() => sync.byUser(() => device.send(entry.id, { files: false })))}
          />
        )}
      </div>
      <ErrorText error={sending.error} />
      {isAsking && (
        <Question
          title={t("Revert this change?")}
          yes={t("Yes, revert")}
          color="red.9"
          onYes={() => device.revert(entry.id)}
          onClose={() => setAsking(false)}
        >
          <EntryText entry={entry} />
          {others > 0 &&
            plural(
              others,
              "{0} later change needs it, and is reverted too.",
              "{0} later changes need it, and are reverted too.",
            )}
        </Question>
      )}
    </>
  );
}

export function RefusedRow({ entry }: { entry: OutboxEntry }): ReactNode {
  const { device, sync } = useField();
  const action = useAction();
  const [isAsking, setAsking] = useState(false);
  const reason = problemText(entry.refusal?.reason ?? "");
  const discard = (): void => action.run(() => device.discard(entry.id));
  const retry = (): void =>
    action.run(() => device.retry(entry.id).then(() => sync.byUser(() => device.update({ files: false }))));
  return (
    <Stack p="md" gap="xs" style={{ borderBottom: "var(--soft-line)" }}>
      <EntryText entry={entry} />
      <ErrorText error={action.error ?? (entry.isReverted ? reason : `${t("The server refused this.")} ${reason}`)} />
      {entry.isReverted ? (
        <Button {...BUTTON} variant="default" onClick={discard}>
          {t("OK")}
        </Button>
      ) : (
        <Group grow>
          <Button {...BUTTON} px="xs" variant="default" onClick={() => (isAsking ? setAsking(false) : retry())}>
            {t(isAsking ? "Keep it" : "Send again")}
          </Button>
          <Button
            {...BUTTON}
            key={String(isAsking)}
            className={isAsking ? "settling" : undefined}
            px="xs"
            variant="light"
            color="red"
            onClick={() => (isAsking ? discard() : setAsking(true))}
          >
            {t(isAsking ? "Yes, discard" : "Discard")}
          </Button>
        </Group>
      )}
    </Stack>
  );
}

export function FileRow({ file }: { file: PendingFile }): ReactNode {
  return (
    <Link className="row" href={`/objects/${file.object}`}>
      <div className="grow">
        <Text fw={500}>{`${file.name} · ${formatSize(file.size)}`}</Text>
        <FileState value={writeFile(file)} />
      </div>
    </Link>
  );
}
