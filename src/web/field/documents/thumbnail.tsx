import { IconExternalLink, IconFile, IconFileTypePdf, IconPhoto } from "@tabler/icons-react";
import type { ReactNode } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import { FILE, MARKUP } from "../../../model/classifications.ts";
import { mediaTypeOf, parseFile } from "../../../model/formats/file.ts";
import { formatShare } from "../../ui/format.ts";
import { problemText, t } from "../../ui/language.ts";
import { useFiles, usePlant } from "../field-context.ts";
import { Remark } from "../parts.tsx";
import { Ink } from "../values/ink.tsx";
import { useFileContent } from "./file-content.ts";

/** A document's small picture with what is drawn on it, or else an icon. `isWhole` asks for the picture itself. */
export function Thumbnail({ document, isWhole = false }: { document: ContentObject; isWhole?: boolean }): ReactNode {
  const { model, display } = usePlant();
  const files = useFiles();
  const { [FILE]: value, [MARKUP]: markup } = document.values;
  const type = mediaTypeOf(parseFile(value)?.name ?? "");
  const small = document.values[model.findPart(document.class, FILE, "thumbnail")?.name ?? ""];
  const { url } = useFileContent(
    document,
    FILE,
    type.startsWith("image/") && (isWhole || (!small && files.has(value))),
  );
  const source = url ?? (small && `data:image/jpeg;base64,${small}`);
  const Icon =
    value === undefined
      ? IconExternalLink
      : type === "application/pdf"
        ? IconFileTypePdf
        : type.startsWith("image/")
          ? IconPhoto
          : IconFile;
  return (
    <span className="thumbnail" data-whole={isWhole}>
      {source ? (
        <span className="picture">
          <img src={source} alt={isWhole ? display.title(document) : ""} />
          {markup && <Ink path={String(markup)} label={t("Drawing")} />}
        </span>
      ) : (
        <Icon size={48} stroke={1.2} aria-hidden />
      )}
    </span>
  );
}

/** Where a file is, unless it is both here and on the server. */
export function FileState({ value }: { value: unknown }): ReactNode {
  const files = useFiles();
  const hash = parseFile(value)?.hash;
  const pending = files.pending().find((file) => file.hash === hash);
  if (!pending) return hash && !files.has(value) && <Remark>{t("Not on this device")}</Remark>;
  if (pending.error) return <Remark color="red">{problemText(pending.error)}</Remark>;
  return (
    <Remark color="yellow">
      {pending.sent > 0 ? t("{0} uploaded", formatShare(pending.sent / pending.size)) : t("Not uploaded yet")}
    </Remark>
  );
}
