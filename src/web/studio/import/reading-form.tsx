import { SimpleGrid } from "@mantine/core";
import type { ReactNode } from "react";
import type { DraftReply, FileReading } from "../../../api/imports.ts";
import { Select } from "./select.tsx";

const ENCODINGS = {
  "": "Automatic",
  "windows-1252": "Western European (1252)",
  "windows-1250": "Central European (1250)",
  "windows-1251": "Cyrillic (1251)",
  "windows-1253": "Greek (1253)",
  "windows-1254": "Turkish (1254)",
  "windows-1255": "Hebrew (1255)",
  "windows-1256": "Arabic (1256)",
  "windows-1257": "Baltic (1257)",
  "windows-874": "Thai (874)",
  shift_jis: "Japanese (Shift JIS)",
  gbk: "Simplified Chinese (GBK)",
  big5: "Traditional Chinese (Big5)",
  "euc-kr": "Korean (EUC-KR)",
};

/** Asks only what this file leaves open. */
export function ReadingForm({
  sheets,
  encoding,
  doubtsEncoding,
  onChange,
}: {
  sheets: DraftReply["sheets"];
  encoding: string | undefined;
  doubtsEncoding: boolean;
  onChange(reading: FileReading): void;
}): ReactNode {
  const choice =
    sheets && sheets.all.length > 1 ? (
      <Select
        label="Sheet"
        options={Object.fromEntries(sheets.all.map((name) => [name, name]))}
        value={sheets.read}
        onPick={(sheet) => onChange({ sheet })}
      />
    ) : (
      (doubtsEncoding || encoding !== undefined) && (
        <Select<string>
          label="Encoding"
          options={ENCODINGS}
          value={encoding ?? ""}
          onPick={(picked) => onChange({ encoding: picked || undefined })}
        />
      )
    );
  return (
    choice && (
      <SimpleGrid cols={{ base: 1, sm: 2 }} spacing="xs">
        {choice}
      </SimpleGrid>
    )
  );
}
