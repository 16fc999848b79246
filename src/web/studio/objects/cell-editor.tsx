import { useDebouncedValue } from "@mantine/hooks";
import { type ChangeEvent, type KeyboardEvent, type ReactNode, useId, useRef, useState } from "react";
import type { Sheet, SheetColumn } from "../../../api/studio.ts";
import { useResource } from "../../ui/use-resource.ts";
import { Suggestions } from "../model/inputs.tsx";
import { sheetPath } from "./sheet-api.ts";

interface CellEditorProps {
  column: SheetColumn;
  initial: string;
  /** `text` is undefined if it was given up. `key` is what ended it, if any did. */
  onEnd(text: string | undefined, key?: KeyboardEvent): void;
}

export function CellEditor({ column: { label, choices = [], target }, initial, onEnd }: CellEditorProps): ReactNode {
  const [text, setText] = useState(initial);
  const hasEnded = useRef(false);
  const list = useId();
  function end(result: string | undefined, key?: KeyboardEvent): void {
    if (hasEnded.current) return;
    hasEnded.current = true;
    onEnd(result, key);
  }
  const props = {
    "aria-label": label,
    autoFocus: true,
    value: text,
    onChange: (event: ChangeEvent<{ value: string }>) => setText(event.target.value),
    onBlur: () => end(text),
    onKeyDown(event: KeyboardEvent) {
      event.stopPropagation();
      const isEnter = event.key === "Enter" && !event.shiftKey && !event.nativeEvent.isComposing;
      if (!isEnter && event.key !== "Tab" && event.key !== "Escape") return;
      event.preventDefault();
      end(event.key === "Escape" ? undefined : text, event);
    },
  };
  // An input would drop the line breaks.
  if (initial.includes("\n")) return <textarea {...props} rows={4} />;
  return (
    <>
      <input {...props} list={list} />
      {target && target !== "*" ? (
        <Targets id={list} target={target} text={text} />
      ) : (
        <Suggestions id={list} names={choices} />
      )}
    </>
  );
}

function Targets({ id, target, text }: { id: string; target: string; text: string }): ReactNode {
  const [search] = useDebouncedValue(text.slice(0, 200), 300);
  const { data } = useResource<Sheet>(sheetPath(target, { search, limit: 30 }));
  return <Suggestions id={id} names={data?.rows.map(({ title }) => title) ?? []} />;
}
