import { Button, SegmentedControl } from "@mantine/core";
import { IconDownload } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import type { MessageDetail } from "../../../api/hub.ts";
import { Card } from "../parts.tsx";
import { PayloadTables } from "./payload-tables.tsx";
import { PayloadTree } from "./payload-tree.tsx";

export function PayloadCard({ message: { id, payload, mapped } }: { message: MessageDetail }): ReactNode {
  const [version, setVersion] = useState("Original");
  const [form, setForm] = useState("Tree");
  const value = version === "Mapped" ? mapped : payload;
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
      <SegmentedControl size="xs" aria-label="Form" data={["Tree", "Table"]} value={form} onChange={setForm} />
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
      {form === "Tree" ? <PayloadTree key={version} value={value} /> : <PayloadTables value={value} />}
    </Card>
  );
}
