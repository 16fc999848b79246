import { Text } from "@mantine/core";
import { IconCamera, IconFiles, IconPaperclip } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { Problem } from "../../../base/problem.ts";
import { documentClassFor } from "../../../content/creations.ts";
import { documentsOf } from "../../../content/documents.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { FILE } from "../../../model/classifications.ts";
import { t } from "../../ui/language.ts";
import { ErrorText, Notice } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { useNeedsScan } from "../browse/unlocking.ts";
import { usePlant } from "../field-context.ts";
import { objectRow, useFiltered } from "../find/use-filtered.tsx";
import { addFile } from "./file-content.ts";
import { PickButton } from "./pick-button.tsx";
import { FileState, Thumbnail } from "./thumbnail.tsx";

/** An object's photos and files. One that is added is on the disk at once, and can be named or deleted afterwards. */
export function DocumentList({ owner }: { owner: ContentObject }): ReactNode {
  const { device, graph, display } = usePlant();
  const adding = useAction();
  const documents = documentsOf(graph, owner);
  const { bar, items } = useFiltered(owner, "documents", documents, objectRow);
  const mayAdd = !useNeedsScan(owner) && !(documentClassFor(device.actor, owner) instanceof Problem);
  const add = (file: File): void => adding.run(() => addFile(device, owner.id, file));
  return (
    <>
      {mayAdd && (
        <div className="row fixed button-row">
          <PickButton icon={IconCamera} label={t("Take a photo")} isCamera busy={adding.busy} onPick={add} />
          <PickButton icon={IconPaperclip} label={t("Add a file")} busy={adding.busy} onPick={add} />
        </div>
      )}
      <ErrorText error={adding.error} />
      {bar}
      {documents.length === 0 ? (
        <Notice icon={IconFiles} title={t("No documents yet")} />
      ) : (
        <ul className="scroll documents" aria-label={t("Documents")}>
          {items.map((document) => (
            <li key={document.id}>
              <Link href={`/documents/${document.id}`}>
                <Thumbnail document={document} />
                <Text size="sm" fw={500} lineClamp={2}>
                  {display.title(document)}
                </Text>
                <FileState value={document.values[FILE]} />
              </Link>
            </li>
          ))}
        </ul>
      )}
    </>
  );
}
