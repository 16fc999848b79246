import { ActionIcon, Alert, Anchor, Button, Group, Menu, Stack, Text } from "@mantine/core";
import { IconArrowBackUp } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { Link, useLocation } from "wouter";
import { count } from "../../../base/words.ts";
import { Confirm } from "../../desk/confirm.tsx";
import { TextChanges } from "../../desk/text-changes.tsx";
import { useObservable } from "../../ui/observable.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useEditor } from "./draft.ts";
import type { DraftKeeper } from "./draft-keeper.ts";
import { CLASH_MARK, mergeTexts } from "./merge.ts";
import { ReleaseDialog } from "./release-dialog.tsx";
import { addressOf } from "./sections.ts";

/** Where the draft stands, and what can be done with it. */
export function DraftBar({ keeper, onNews }: { keeper: DraftKeeper; onNews(): void }): ReactNode {
  const { file, draft, isEdited, isStale, error, undo, replace } = useEditor();
  const { isSent, error: unsent, rival } = useObservable(keeper.state);
  const [dialog, setDialog] = useState<"release" | "discard">();
  const close = (): void => setDialog(undefined);
  const isBlank = draft.text.trim() === "";
  const released = file.release === 0 ? "Nothing is released yet" : `Release ${file.release}`;
  const keeping = isSent ? "saved" : unsent ? "kept in this browser only" : "saving…";
  const remark = isEdited ? keeping : file.release > 0 && (file.isReleased ? "in force" : "model.yaml differs from it");
  return (
    <>
      <div className="tool-bar">
        <Text size="sm" role="status" flex="1 1 auto">
          <b>{isEdited ? "Draft" : released}</b> {remark && <span className="faint">· {remark}</span>}
        </Text>
        {!isBlank && <FaultMenu />}
        <Group gap="xs" wrap="nowrap">
          {undo && (
            <ActionIcon variant="default" size={36} aria-label="Undo" title="Undo" onClick={undo}>
              <IconArrowBackUp size={18} />
            </ActionIcon>
          )}
          {isEdited && (
            <Button variant="default" px="sm" onClick={() => setDialog("discard")}>
              Discard
            </Button>
          )}
          <Button
            variant={isEdited || !file.isReleased ? "filled" : "default"}
            px="sm"
            disabled={isStale || isBlank}
            onClick={() => setDialog("release")}
          >
            Release…
          </Button>
        </Group>
      </div>
      <ErrorText error={error} />
      {rival && (
        <Alert color="yellow" radius={0} className="fixed" title="Your draft has been changed in another window">
          <Group gap="xs">
            <Button variant="default" onClick={() => keeper.store(keeper.state.get().draft, rival.version)}>
              Keep this one
            </Button>
            <Button
              variant="default"
              onClick={() => {
                replace(rival.draft);
                keeper.store(rival.draft, rival.version);
              }}
            >
              Take the other
            </Button>
          </Group>
        </Alert>
      )}
      {isStale && <StaleNotice />}
      {dialog === "release" && <ReleaseDialog onNews={onNews} onClose={close} />}
      {dialog === "discard" && (
        <Confirm
          title="Discard the draft?"
          label="Discard"
          size="xl"
          onConfirm={async () => replace(null)}
          onClose={close}
        >
          <TextChanges title="These changes are dropped" before={draft.base.text} after={draft.text} />
        </Confirm>
      )}
    </>
  );
}

function FaultMenu(): ReactNode {
  const { faults, content } = useEditor();
  if (faults.length === 0) return null;
  return (
    <Menu width={360} position="bottom-end">
      <Menu.Target>
        <Button variant="light" color="red" px="sm">
          {count(faults.length, "fault")}
        </Button>
      </Menu.Target>
      <Menu.Dropdown mah="60dvh" style={{ overflow: "auto" }}>
        {faults.map(({ line, message, path }) => (
          <Menu.Item key={`${line} ${message}`} component={Link} href={addressOf(content ? path : [])}>
            <div className="faint">{path.join(" › ") || `Line ${line}`}</div>
            {message}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}

function StaleNotice(): ReactNode {
  const { file, draft, replace } = useEditor();
  const [isShown, setShown] = useState(false);
  const [, navigate] = useLocation();
  const isFileChanged = file.text !== draft.base.text;
  function merge(): void {
    const text = mergeTexts(draft.base.text, draft.text, file.text);
    replace({ ...draft, text, base: { text: file.text, release: file.release } });
    if (text.includes(CLASH_MARK)) navigate("/yaml");
  }
  const title = isFileChanged
    ? "model.yaml has changed on the server since this draft began"
    : `Release ${file.release} was made from another text than this server's model.yaml`;
  return (
    <Alert color="yellow" radius={0} className="fixed" title={title}>
      <Stack gap="xs">
        <Group gap="sm">
          <Button variant="default" onClick={merge}>
            {isFileChanged ? "Merge it into the draft" : "Go on, and replace that release"}
          </Button>
          {isFileChanged && (
            <Anchor component="button" size="sm" c="inherit" underline="always" onClick={() => setShown(!isShown)}>
              {isShown ? "Hide" : "Show"} what has changed
            </Anchor>
          )}
        </Group>
        {isShown && <TextChanges title="On the server" before={draft.base.text} after={file.text} />}
      </Stack>
    </Alert>
  );
}
