import { Alert, Button, FileButton, Group, Paper, Stack, Text, Title } from "@mantine/core";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { IconFileSpreadsheet } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { FILE_PART_BYTES } from "../../../api/field.ts";
import type { DraftReply, FileReading, ImportDraft, ImportPreview } from "../../../api/imports.ts";
import { count } from "../../../base/words.ts";
import { httpFieldServer } from "../../../device/http.ts";
import { api } from "../../ui/api.ts";
import { ErrorText, Notice } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { DraftForm } from "./draft-form.tsx";
import { Outcome } from "./outcome.tsx";
import { ReadingForm } from "./reading-form.tsx";

const ASKS_FOR_ENCODING = /(set|name its code page with) "encoding" in the mapping/;

interface Upload {
  name: string;
  file: string;
}

async function send(chosen: File): Promise<Upload> {
  const bytes = new Uint8Array(await chosen.arrayBuffer());
  const upload = { name: chosen.name, file: bytesToHex(sha256(bytes)) };
  const server = httpFieldServer({ url: location.origin });
  for (let state = { received: 0, isStored: false }; !state.isStored; ) {
    const offset = state.received;
    state = await server.upload({
      hash: upload.file,
      size: bytes.length,
      offset,
      bytes: bytes.subarray(offset, offset + FILE_PART_BYTES),
    });
  }
  return upload;
}

/** The server names commands and a mapping's settings, which have other names here. */
function inOwnWords(text: string): string {
  return text
    .replace('Run "walkdown model release".', 'Release it under "Model" first.')
    .replace(ASKS_FOR_ENCODING, 'choose under "Encoding"')
    .replace(
      /Set (dateOrder|decimal)\b.*? in the mapping\./g,
      (_, setting) => `Choose under "${setting === "decimal" ? "Decimals" : "Dates"}".`,
    );
}

/** Drop a file, adjust, preview, import. */
export function ImportWizard(): ReactNode {
  const [opened, setOpened] = useState<{ upload: Upload; reading: FileReading; reply: DraftReply | undefined }>();
  const opening = useAction();
  // A sheet or an encoding that cannot be read leaves the choice on the screen, with its error.
  async function read(upload: Upload, reading: FileReading): Promise<void> {
    let reply: DraftReply | undefined;
    try {
      reply = await api<DraftReply>("POST", "/api/imports/draft", { ...upload, ...reading });
    } finally {
      if (reply || reading.sheet === undefined) setOpened({ upload, reading, reply });
    }
  }
  const take = (chosen: File | null | undefined): void =>
    void (
      chosen &&
      opening.run(async () => {
        setOpened(undefined);
        await read(await send(chosen), {});
      })
    );
  const readingForm = (
    <>
      <ErrorText error={opening.error && inOwnWords(opening.error)} />
      {opened && (
        <ReadingForm
          sheets={opened.reply?.sheets}
          encoding={opened.reading.encoding}
          doubtsEncoding={ASKS_FOR_ENCODING.test([opening.error, opened.reply?.notes].join())}
          onChange={(reading) => opening.run(() => read(opened.upload, reading))}
        />
      )}
    </>
  );
  if (opened?.reply)
    return (
      <Adjusting
        key={JSON.stringify(opened.reading)}
        upload={opened.upload}
        reply={opened.reply}
        readingForm={readingForm}
        onLeave={() => opening.run(async () => setOpened(undefined))}
      />
    );
  const button = (
    <FileButton onChange={take}>
      {(props) => (
        <Button {...props} size="lg" mt="sm" loading={opening.busy}>
          Choose a file
        </Button>
      )}
    </FileButton>
  );
  return (
    <Stack>
      <Title size="h3">Import a table</Title>
      {readingForm}
      <Paper
        withBorder
        py="xl"
        style={{ borderStyle: "dashed" }}
        onDragOver={(event) => event.preventDefault()}
        onDrop={(event) => {
          event.preventDefault();
          take(event.dataTransfer.files[0]);
        }}
      >
        <Notice icon={IconFileSpreadsheet} title="Drop a file here" action={button}>
          Excel, CSV, JSON or an SAP list, as it is. Nothing is imported until you have seen a preview.
        </Notice>
      </Paper>
    </Stack>
  );
}

function Adjusting({
  upload: { name, file },
  reply,
  readingForm,
  onLeave,
}: {
  upload: Upload;
  reply: DraftReply;
  readingForm: ReactNode;
  onLeave(): void;
}): ReactNode {
  const { rows, notes, classes } = reply;
  const [draft, setDraft] = useState(reply.draft);
  const [outcome, setOutcome] = useState<{ of: ImportDraft; preview: ImportPreview }>();
  const action = useAction();
  const preview = outcome?.of === draft ? outcome.preview : undefined;
  const run = (dryRun: boolean): void =>
    action.run(async () =>
      setOutcome({ of: draft, preview: await api("POST", "/api/imports", { name, file, draft, dryRun }) }),
    );
  const isDone = preview?.mapping !== undefined;
  const changes = preview ? preview.created + preview.updated : 0;

  return (
    <Stack>
      <Group justify="space-between" gap="xs">
        <Title size="h3" className="grow">
          {name}{" "}
          <Text component="span" c="dimmed">
            {count(rows, "row")}
          </Text>
        </Title>
        <Button variant="default" size="md" onClick={onLeave}>
          Another file
        </Button>
      </Group>
      {!isDone && notes.length > 0 && (
        <Alert color="yellow">
          {notes.map((note) => (
            <Text key={note} size="sm">
              {inOwnWords(note)}
            </Text>
          ))}
        </Alert>
      )}
      {!isDone && readingForm}
      {!isDone && <DraftForm reply={reply} draft={draft} onChange={setDraft} />}
      <ErrorText error={action.error && inOwnWords(action.error)} />
      {preview && <Outcome preview={preview} fileName={name} />}
      {!isDone && (
        <Group justify="end">
          {preview && !classes.some((each) => each.name === draft.class) && (
            <Text size="sm" c="dimmed">
              This adds the class {draft.class} to the model, and releases it.
            </Text>
          )}
          <Button
            key={String(!preview)}
            className={preview && "settling"}
            size="lg"
            loading={action.busy}
            disabled={preview && changes === 0}
            onClick={() => run(!preview)}
          >
            {!preview ? "Preview" : changes === 0 ? "Nothing to import" : `Import ${count(changes, "row")}`}
          </Button>
        </Group>
      )}
    </Stack>
  );
}
