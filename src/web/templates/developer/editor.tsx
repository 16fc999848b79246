import { Button, Group, NativeSelect, Text, UnstyledButton } from "@mantine/core";
import { type ReactNode, useMemo, useRef, useState } from "react";
import { own } from "../../../base/collections.ts";
import { messageOf } from "../../../base/problem.ts";
import { checkTemplate } from "../../../markup/check.ts";
import { STARTERS } from "../../../markup/starters.ts";
import { splitTemplatePath } from "../../../model/customising.ts";
import { useField } from "../../field/field-context.ts";
import { Question } from "../../field/parts.tsx";
import { api } from "../../ui/api.ts";
import { saveAs } from "../../ui/save-as.ts";
import { useSession } from "../../ui/session.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { useTemplating } from "../context.ts";
import { type Inspected, useWorkbench } from "./workbench.ts";

const SMALL = { size: "sm", px: "xs", variant: "default" } as const;

const without = <T,>(record: Record<string, T>, path: string): Record<string, T> =>
  Object.fromEntries(Object.entries(record).filter(([each]) => each !== path));

/** Each key changes the draft, and the draft is what the pages draw. */
export function TemplateEditor({ selector, subject, path }: Inspected): ReactNode {
  const { device, sync } = useField();
  const { model, library } = useTemplating();
  const [{ drafts, bases }, update] = useWorkbench();
  const isAdmin = useSession().user?.admin;
  const releasing = useAction();
  const [unstored, setUnstored] = useState<string>();
  const [question, setQuestion] = useState<{ title: string; yes: string; act(): void }>();
  const box = useRef<HTMLTextAreaElement>(null);

  const { templates } = model.definition;
  const [released, draft] = [own(templates, path), own(drafts, path)];
  const text = draft ?? released ?? STARTERS[selector];
  const notes = useMemo(
    () => checkTemplate({ ...templates, ...drafts, [path]: text }, path),
    [templates, drafts, path, text],
  );
  const base = draft === undefined ? (released ?? null) : (own(bases, path) ?? null);
  const { folder, name } = splitTemplatePath(path);

  function write(next: string): void {
    try {
      update({ drafts: { ...drafts, [path]: next }, bases: { ...bases, [path]: base } });
      setUnstored(undefined);
    } catch (error) {
      setUnstored(`The draft could not be stored. Download it before you close this page. ${messageOf(error)}`);
    }
  }

  const discard = (): void => update({ drafts: without(drafts, path), bases: without(bases, path) });

  function moveTo(other: string): void {
    const moved = other ? `${other}/${name}.xaml` : `${name}.xaml`;
    // A file that is there already opens as it is. Otherwise the text goes along.
    if (own({ ...templates, ...drafts }, moved) === undefined)
      update({
        drafts: { ...without(drafts, path), [moved]: text },
        bases: { ...without(bases, path), [moved]: null },
      });
    update({ inspected: { selector, subject, path: moved } });
  }

  async function release(next: string | null): Promise<void> {
    await api("POST", "/api/templates", { path, text: next, before: base });
    await sync.byUser(() => device.update({ files: false }));
    discard();
  }

  function goToLine(line: number): void {
    const start = text.split("\n", line - 1).reduce((sum, each) => sum + each.length + 1, 0);
    box.current?.focus();
    box.current?.setSelectionRange(start, `${text}\n`.indexOf("\n", start));
  }

  const hasError = notes.some(({ severity }) => severity === "error");
  const state =
    draft !== undefined
      ? "A draft, drawn only on this device."
      : released
        ? "As released."
        : "A starter. Type to try it.";
  const lines = text.split("\n");
  return (
    <>
      <div className="scroll developer-code">
        <pre aria-hidden>{lines.map((_, index) => index + 1).join("\n")}</pre>
        <textarea
          ref={box}
          aria-label="Markup"
          wrap="off"
          spellCheck={false}
          autoCapitalize="off"
          autoCorrect="off"
          rows={lines.length + 1}
          value={text}
          onChange={({ target }) => write(target.value)}
        />
      </div>
      <div className="developer-notes" role="status">
        {notes.length === 0 && (
          <Text size="sm" c="dimmed">
            {state}
          </Text>
        )}
        {notes.map(({ line, message, severity }) => (
          <UnstyledButton key={`${line} ${message}`} data-severity={severity} onClick={() => goToLine(line)}>
            Line {line}: {message}
          </UnstyledButton>
        ))}
      </div>
      <ErrorText error={releasing.error ?? unstored} />
      <Group gap={6} p="xs" className="fixed">
        {isAdmin && (
          <Button
            {...SMALL}
            variant="filled"
            disabled={hasError || text === released}
            loading={releasing.busy}
            onClick={() => releasing.run(() => release(text))}
          >
            Release
          </Button>
        )}
        <Button {...SMALL} onClick={() => saveAs(`${name}.xaml`, text)}>
          Download
        </Button>
        {draft !== undefined && (
          <Button
            {...SMALL}
            onClick={() => setQuestion({ title: "Discard the draft?", yes: "Yes, discard", act: discard })}
          >
            Discard
          </Button>
        )}
        {released !== undefined && draft === undefined && (
          <Button {...SMALL} onClick={() => write(STARTERS[selector])}>
            Start anew
          </Button>
        )}
        {isAdmin && released !== undefined && draft === undefined && (
          <Button
            {...SMALL}
            onClick={() =>
              setQuestion({
                title: "Remove this template for everyone?",
                yes: "Yes, remove",
                act: () => releasing.run(() => release(null)),
              })
            }
          >
            Remove
          </Button>
        )}
        {library.folder && (
          <NativeSelect
            aria-label="Folder"
            data={[
              { value: "", label: "For all profiles" },
              { value: folder || library.folder, label: `Only in ${library.folder}` },
            ]}
            value={folder}
            onChange={({ target }) => moveTo(target.value)}
          />
        )}
      </Group>
      {question && (
        <Question
          title={question.title}
          yes={question.yes}
          color="red.9"
          onYes={async () => {
            question.act();
            setQuestion(undefined);
          }}
          onClose={() => setQuestion(undefined)}
        >
          templates/{path}
        </Question>
      )}
    </>
  );
}
