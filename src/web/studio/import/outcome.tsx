import { Badge, Button, Code, Group, Paper, Stack, Text, Title } from "@mantine/core";
import { IconDownload } from "@tabler/icons-react";
import type { ReactNode } from "react";
import type { ImportPreview } from "../../../api/imports.ts";
import { saveAs } from "../../ui/save-as.ts";

const MOST_ERRORS = 20;

/** What an import would do, or has done. */
export function Outcome({ preview, fileName }: { preview: ImportPreview; fileName: string }): ReactNode {
  const { created, updated, unchanged, errors, examples, refusedRows, notices, mapping } = preview;
  const title = mapping ? "Imported" : "Preview";
  const counts = [
    [created, "new", "green"],
    [updated, "changed", "blue"],
    [unchanged, "unchanged", "gray"],
    [errors.length, "refused", errors.length > 0 ? "red" : "gray"],
  ] as const;
  const lines = new Set(examples.map((each) => `${each.title}: ${each.changes.join(" · ") || "new"}`));
  return (
    <Paper withBorder p="md" component="section" aria-label={title}>
      <Stack gap="xs">
        <Title order={2} size="h4">
          {title}
        </Title>
        <Group gap="xs" role="status">
          {counts.map(([amount, word, color]) => (
            <Badge key={word} size="xl" color={color}>
              {amount.toLocaleString("en")} {word}
            </Badge>
          ))}
        </Group>
        {notices.map((notice) => (
          <Text key={notice} size="sm" fw={500}>
            {notice}
          </Text>
        ))}
        {errors.slice(0, MOST_ERRORS).map(({ line, message }) => (
          <Text key={line} size="sm" c="var(--mantine-color-error)" style={{ overflowWrap: "anywhere" }}>
            Line {line}: {message}
          </Text>
        ))}
        {refusedRows && (
          <Button
            variant="default"
            size="md"
            w="fit-content"
            leftSection={<IconDownload size={20} />}
            onClick={() => saveAs(`${fileName.replace(/\.\w+$/, "")}-refused.csv`, refusedRows)}
          >
            Download the refused rows
          </Button>
        )}
        {mapping ? (
          <Text size="sm">
            The next file of this kind goes in with <Code>walkdown import FILE --mapping {mapping}</Code>.
          </Text>
        ) : (
          <div>
            {[...lines].map((line) => (
              <Text key={line} size="sm">
                {line}
              </Text>
            ))}
          </div>
        )}
        {!mapping && created + updated > examples.length && (
          <Text size="sm" c="dimmed">
            and {(created + updated - examples.length).toLocaleString("en")} more
          </Text>
        )}
      </Stack>
    </Paper>
  );
}
