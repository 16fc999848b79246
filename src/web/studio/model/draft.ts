import { useDebouncedValue } from "@mantine/hooks";
import { createContext, useContext, useEffect, useMemo, useState } from "react";
import type { Draft, ModelFault, ModelState } from "../../../api/studio.ts";
import { messageOf } from "../../../base/problem.ts";
import { useObservable } from "../../ui/observable.ts";
import { usePosted } from "../use-posted.ts";
import type { DraftKeeper } from "./draft-keeper.ts";
import { renameEverywhere } from "./rename.ts";
import { type Path, pathsByLine, readYaml, setIn } from "./yaml-text.ts";

interface PlacedFault extends ModelFault {
  path: Path;
}

export interface Editor {
  /** What the server has. */
  file: ModelState;
  draft: Draft;
  /** False while the draft is just the file on the server. */
  isEdited: boolean;
  /** The file or the release has moved on since the draft began. */
  isStale: boolean;
  /** Undefined while the text is not sound YAML. */
  content: Record<string, unknown> | undefined;
  faults: PlacedFault[];
  /** Why the last change was not made. */
  error: string | undefined;
  change(edit: (text: string) => string): void;
  set(path: Path, value: unknown): void;
  rename(path: Path, name: string): void;
  /** Null discards the draft. `isSameStep` adds to the last step to undo. */
  replace(draft: Draft | null, isSameStep?: boolean): void;
  undo: (() => void) | undefined;
}

const MOST_UNDONE = 100;

export const EditorContext = createContext<Editor | undefined>(undefined);

export function useEditor(): Editor {
  const editor = useContext(EditorContext);
  if (!editor) throw new Error("A form of the model is outside its page.");
  return editor;
}

export function useDraft(file: ModelState, keeper: DraftKeeper): Editor {
  const { draft: kept } = useObservable(keeper.state);
  const base = { text: file.text, release: file.release };
  // A release that leaves the file in force, such as one of a template, is nothing to merge.
  const isStale =
    kept !== null && (kept.base.text !== file.text || (kept.base.release !== file.release && !file.isReleased));
  const draft = kept && isStale ? kept : { text: file.text, ...kept, base };
  const [earlier, setEarlier] = useState<(Draft | null)[]>([]);
  const [error, setError] = useState<string>();
  const content = useMemo(() => readYaml(draft.text), [draft.text]);
  const faults = useFaults(draft.text);
  // biome-ignore lint/correctness/useExhaustiveDependencies: the steps before a release cannot be undone
  useEffect(() => setEarlier([]), [file.release]);

  function replace(next: Draft | null, isSameStep = false): void {
    if (!isSameStep) setEarlier([...earlier.slice(-MOST_UNDONE), kept]);
    setError(undefined);
    keeper.store(next && (next.text !== next.base.text || next.templatesOf !== undefined) ? next : null);
  }
  function change(edit: (text: string) => string): void {
    try {
      replace({ ...draft, text: edit(draft.text) });
    } catch (cause) {
      setError(messageOf(cause));
    }
  }
  function undo(): void {
    keeper.store(earlier.at(-1) ?? null);
    setEarlier(earlier.slice(0, -1));
  }
  return {
    file,
    draft,
    isEdited: kept !== null,
    isStale,
    content,
    faults,
    error,
    change,
    set: (path, value) => change((text) => setIn(text, path, value)),
    rename: (path, name) => change((text) => renameEverywhere(text, path, name, file)),
    replace,
    undo: earlier.length > 0 ? undo : undefined,
  };
}

/** The last ones that were found stay until the next answer, so that a form does not jump with each key. */
function useFaults(current: string): PlacedFault[] {
  const [text] = useDebouncedValue(current, 400);
  const { data } = usePosted<{ faults: ModelFault[] }>("/api/studio/check", { text });
  const [faults, setFaults] = useState<PlacedFault[]>([]);
  useEffect(() => {
    if (!data) return;
    const paths = pathsByLine(text);
    setFaults(data.faults.map((fault) => ({ ...fault, path: paths.get(fault.line) ?? [] })));
  }, [data, text]);
  return faults;
}
