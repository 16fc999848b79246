import { Button, Textarea, TextInput } from "@mantine/core";
import { IconScan } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { spanOf } from "../../../content/bounds.ts";
import { toLocalInput } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { Remark } from "../parts.tsx";
import { CodeReader } from "../scan/code-reader.tsx";
import type { EditorProps } from "./editor.ts";
import { describeSpan } from "./number-editor.tsx";
import { SaveForm } from "./save-form.tsx";
import { readTyped, toTyped } from "./typed-value.ts";

export function TextEditor({ object, property, value, onSave }: EditorProps): ReactNode {
  const [text, setText] = useState(String(value ?? property.default ?? ""));
  const shared = { "aria-label": property.label, "data-autofocus": true, value: text };
  const isXml = property.type === "xml";
  return (
    <SaveForm onSubmit={() => onSave(() => text.trim() || null)}>
      {property.multiline || isXml ? (
        <Textarea
          {...shared}
          size="lg"
          rows={isXml ? 8 : 4}
          spellCheck={!isXml}
          classNames={{ input: isXml ? "code" : undefined }}
          onChange={(event) => setText(event.target.value)}
        />
      ) : (
        <TextInput {...shared} size="xl" onChange={(event) => setText(event.target.value)} />
      )}
      {property.length && (
        <Remark>
          {t("Length {0}, of {1}", [...text.trim()].length, describeSpan(spanOf(object, property.length)))}
        </Remark>
      )}
      {property.scan && (
        <ScanButton onCode={(code) => setText(property.multiline ? `${text.trimEnd()}\n${code}`.trim() : code)} />
      )}
    </SaveForm>
  );
}

function ScanButton({ onCode }: { onCode(code: string): void }): ReactNode {
  const [isReading, setReading] = useState(false);
  function take(code: string): void {
    setReading(false);
    onCode(code);
  }
  if (isReading) return <CodeReader onCode={take} />;
  return (
    <Button size="xl" variant="default" leftSection={<IconScan />} onClick={() => setReading(true)}>
      {t("Scan a code")}
    </Button>
  );
}

export function DateEditor({ property, value, onSave }: EditorProps): ReactNode {
  const hasTime = property.type === "datetime";
  const [text, setText] = useState(toTyped(property, value ?? property.default));
  return (
    <SaveForm onSubmit={() => onSave(() => readTyped(property, text, value))}>
      <TextInput
        size="xl"
        type={hasTime ? "datetime-local" : "date"}
        min={hasTime ? "1800-01-01T00:00" : "1800-01-01"}
        max={hasTime ? "9999-12-31T23:59" : "9999-12-31"}
        aria-label={property.label}
        data-autofocus
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
      <Button size="xl" variant="default" onClick={() => setText(toLocalInput(new Date()).slice(0, hasTime ? 16 : 10))}>
        {t(hasTime ? "Now" : "Today")}
      </Button>
    </SaveForm>
  );
}
