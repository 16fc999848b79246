import { Button, SegmentedControl } from "@mantine/core";
import { IconDownload } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import type { MessageDetail } from "../../../api/hub.ts";
import { Card } from "../../desk/parts.tsx";
import { idocIn } from "./idoc-segments.ts";
import { IdocTree } from "./idoc-tree.tsx";
import { PayloadTables } from "./payload-tables.tsx";
import { PayloadTree } from "./payload-tree.tsx";

export function PayloadCard({ message: { id, payload, mapped } }: { message: MessageDetail }): ReactNode {
  const [version, setVersion] = useState("Original");
  const [chosen, setForm] = useState("Segments");
  const value = version === "Mapped" ? mapped : payload;
  const idoc = idocIn(value);
  const forms = [...(idoc ? ["Segments"] : []), "Tree", "Table"];
  const form = forms.includes(chosen) ? chosen : "Tree";
  const tools = (
    <>
      {mapped !== null && (
        <SegmentedControl
          size="xs"
          aria-label="Version"
          data={["Original", "Mapped"]}
          value={version}
          onChange={setVersion}
        />
      )}
      <SegmentedControl size="xs" aria-label="Form" data={forms} value={form} onChange={setForm} />
      <Button
        component="a"
        href={`/api/hub/messages/${id}/payload${version === "Mapped" ? "?mapped=true" : ""}`}
        download
        size="xs"
        variant="default"
        leftSection={<IconDownload size={14} />}
      >
        JSON
      </Button>
    </>
  );
  return (
    <Card title="Payload" tools={tools}>
      {form === "Segments" && idoc && <IdocTree key={`${id} ${version}`} idoc={idoc} />}
      {form === "Tree" && <PayloadTree key={version} value={value} />}
      {form === "Table" && <PayloadTables value={value} />}
    </Card>
  );
}
