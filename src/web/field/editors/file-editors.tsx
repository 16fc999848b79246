import { Group } from "@mantine/core";
import { IconCamera, IconPaperclip } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Problem } from "../../../base/problem.ts";
import { say } from "../../../base/say.ts";
import { MAX_TEXT_LENGTH } from "../../../model/values.ts";
import { t } from "../../ui/language.ts";
import { bytesOf, fileValues, toBase64 } from "../documents/file-content.ts";
import { PickButton } from "../documents/pick-button.tsx";
import { usePlant } from "../field-context.ts";
import type { EditorProps } from "./editor.ts";

const MOST_BYTES = (MAX_TEXT_LENGTH / 4) * 3;

export function FileEditor({ object, property, onSave }: EditorProps): ReactNode {
  const { device } = usePlant();
  const take = (file: File): void => onSave(() => fileValues(device, object.class, property.name, file));
  return (
    <Group grow gap="xs">
      <PickButton icon={IconCamera} label={t("Take a photo")} isCamera onPick={take} />
      <PickButton icon={IconPaperclip} label={t("Choose a file")} onPick={take} />
    </Group>
  );
}

export function BytesEditor({ onSave }: EditorProps): ReactNode {
  async function read(file: File): Promise<string> {
    if (file.size > MOST_BYTES)
      throw new Problem("too_large", say("The file is larger than {0} MB.", MOST_BYTES / 1e6));
    return toBase64(await bytesOf(file));
  }
  return <PickButton icon={IconPaperclip} label={t("Choose a file")} onPick={(file) => onSave(() => read(file))} />;
}
