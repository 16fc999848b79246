import { Alert, Button, Text, UnstyledButton } from "@mantine/core";
import { IconDownload } from "@tabler/icons-react";
import { type ReactNode, useRef } from "react";
import { saveAs } from "../../ui/save-as.ts";
import { useEditor } from "./draft.ts";
import { CLASH_MARK } from "./merge.ts";

export function YamlPage(): ReactNode {
  const { draft, faults, replace } = useEditor();
  const box = useRef<HTMLTextAreaElement>(null);
  // All that is typed in one go is one step to undo.
  const isTyping = useRef(false);
  const lines = draft.text.split("\n");

  function show(line: number): void {
    const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
    box.current?.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
    box.current?.focus({ preventScroll: true });
    box.current?.previousElementSibling?.children[line - 1]?.scrollIntoView({ block: "center" });
  }
  return (
    <div className="column">
      <div className="tool-bar">
        <Text size="sm" c="dimmed" flex={1}>
          The draft of model.yaml. The forms edit this very text.
        </Text>
        <Button
          variant="default"
          leftSection={<IconDownload size={18} />}
          onClick={() => saveAs("model.yaml", draft.text)}
        >
          Download
        </Button>
      </div>
      {draft.text.includes(CLASH_MARK) && (
        <Alert color="yellow" radius={0} className="fixed">
          You and the server's file have changed the same lines. Keep what you want of each, and delete the marks.
        </Alert>
      )}
      <div className="scroll">
        <div className="yaml">
          <div aria-hidden>
            {lines.map((_, index) => (
              // biome-ignore lint/suspicious/noArrayIndexKey: it is the line's number
              <div key={index} data-faulty={faults.some(({ line }) => line === index + 1) || undefined}>
                {index + 1}
              </div>
            ))}
          </div>
          <textarea
            ref={box}
            aria-label="model.yaml"
            spellCheck={false}
            autoCapitalize="off"
            wrap="off"
            rows={lines.length + 1}
            value={draft.text}
            onBlur={() => {
              isTyping.current = false;
            }}
            onChange={({ target }) => {
              replace({ ...draft, text: target.value }, isTyping.current);
              isTyping.current = true;
            }}
          />
        </div>
      </div>
      <div className="fault-list">
        {faults.map(({ line, message }) => (
          <UnstyledButton key={`${line} ${message}`} className="line" onClick={() => show(line)}>
            Line {line}: {message}
          </UnstyledButton>
        ))}
      </div>
    </div>
  );
}
