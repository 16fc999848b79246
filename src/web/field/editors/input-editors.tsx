import { Button, Group, Stack, Text, Textarea, TextInput } from "@mantine/core";
import { IconScan } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { DECIMAL_MARK, toLocalInput } from "../../ui/format.ts";
import { CodeReader } from "../scan/code-reader.tsx";
import type { EditorProps } from "./editor.ts";
import { readTypedNumber } from "./typed-number.ts";

function SaveForm({ onSubmit, children }: { onSubmit(): void; children: ReactNode }): ReactNode {
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      <Stack gap="sm">
        {children}
        <Button type="submit" size="xl">
          Save
        </Button>
      </Stack>
    </form>
  );
}

export function TextEditor({ property, value, onSave }: EditorProps): ReactNode {
  const [text, setText] = useState(String(value ?? ""));
  const shared = { "aria-label": property.label, "data-autofocus": true, value: text };
  return (
    <SaveForm onSubmit={() => onSave(() => text.trim() || null)}>
      {property.multiline ? (
        <Textarea {...shared} size="lg" rows={4} onChange={(event) => setText(event.target.value)} />
      ) : (
        <TextInput {...shared} size="xl" onChange={(event) => setText(event.target.value)} />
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
      Scan a code
    </Button>
  );
}

export function NumberEditor({ property, unit, value, onSave }: EditorProps): ReactNode {
  const [text, setText] = useState(String(value ?? "").replace(".", DECIMAL_MARK));
  return (
    <SaveForm onSubmit={() => onSave(() => readTypedNumber(text, DECIMAL_MARK))}>
      <Group gap="xs" wrap="nowrap">
        <TextInput
          flex={1}
          size="xl"
          aria-label={property.label}
          data-autofocus
          autoComplete="off"
          inputMode={property.type === "integer" ? "numeric" : "decimal"}
          rightSection={unit && <Text c="dimmed">{unit}</Text>}
          rightSectionWidth={unit ? `calc(${unit.length}ch + 28px)` : undefined}
          rightSectionPointerEvents="none"
          value={text}
          onFocus={(event) => event.target.select()}
          onChange={(event) => setText(event.target.value)}
        />
        {/* Some phones' number pads have no minus. */}
        <Button
          size="xl"
          px="md"
          variant="default"
          aria-label="Change the sign"
          onClick={() => setText(text.startsWith("-") ? text.slice(1) : `-${text}`)}
        >
          ±
        </Button>
      </Group>
    </SaveForm>
  );
}

export function DateEditor({ property, value, onSave }: EditorProps): ReactNode {
  const hasTime = property.type === "datetime";
  const initial = value === undefined ? "" : hasTime ? toLocalInput(String(value)) : String(value);
  const [text, setText] = useState(initial);
  // The input shows minutes only, so an untouched value keeps its seconds.
  const read = () =>
    text === initial ? (value ?? null) : text && hasTime ? new Date(text).toISOString() : text || null;
  return (
    <SaveForm onSubmit={() => onSave(read)}>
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
        {hasTime ? "Now" : "Today"}
      </Button>
    </SaveForm>
  );
}
