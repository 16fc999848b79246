import { Button } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { Problem } from "../../../base/problem.ts";
import { readInk, type Stroke, writeInk } from "../../../model/formats/ink.ts";
import { t } from "../../ui/language.ts";
import { InkPad } from "../values/ink.tsx";
import type { EditorProps } from "./editor.ts";
import { SaveForm } from "./save-form.tsx";

/** A signature always starts blank, so that nobody signs with the strokes of another. */
export function InkEditor({ property, value, onSave }: EditorProps): ReactNode {
  const [strokes, setStrokes] = useState<Stroke[]>(property.type === "drawing" ? readInk(String(value ?? "")) : []);
  function read(): string {
    if (strokes.length === 0) throw new Problem("invalid_value", t("Nothing is drawn yet."));
    return writeInk(strokes);
  }
  return (
    <SaveForm onSubmit={() => onSave(read)}>
      <div className="ink-sheet">
        <InkPad label={t("Draw here")} strokes={strokes} onChange={setStrokes} />
      </div>
      <Button size="xl" variant="default" disabled={strokes.length === 0} onClick={() => setStrokes([])}>
        {t("Start again")}
      </Button>
    </SaveForm>
  );
}
