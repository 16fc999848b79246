import { Button } from "@mantine/core";
import { IconCloudOff, IconDownload, IconExternalLink, IconFile } from "@tabler/icons-react";
import { lazy, type ReactNode, Suspense, useState } from "react";
import { useParams, useSearchParams } from "wouter";
import type { ContentObject } from "../../../content/objects.ts";
import { FILE, LINKED_URL } from "../../../model/classifications.ts";
import { parseFile } from "../../../model/formats/file.ts";
import { formatSize } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { saveAs } from "../../ui/save-as.ts";
import { Failure, Loading, Notice } from "../../ui/states.tsx";
import { Details } from "../browse/details.tsx";
import { HistoryList } from "../browse/history-list.tsx";
import { LevelGate } from "../browse/level.tsx";
import { useGoBack, usePlace } from "../browse/place.ts";
import { useFiles, usePlant } from "../field-context.ts";
import { Frame } from "../frame.tsx";
import { BUTTON } from "../parts.tsx";
import { Tabs } from "../tabs.tsx";
import { useFileContent } from "./file-content.ts";
import { ImageViewer } from "./image-viewer.tsx";
import { isPlayable, Player } from "./player.tsx";

const PdfViewer = lazy(async () => ({ default: (await import("./pdf-viewer.tsx")).PdfViewer }));

/** A document, or with `?property=` the file in any object's property. */
export function DocumentPage(): ReactNode {
  const { graph, model, display } = usePlant();
  const { id = "" } = useParams();
  const property = useSearchParams()[0].get("property") ?? FILE;
  const { hierarchy } = usePlace();
  const [tab, setTab] = useState("file");
  const object = graph.get(id);
  const isDocument = object && property === FILE && model.has(object.class, "document");
  const tabs = [
    { name: "file", label: t("File") },
    { name: "details", label: t("Details") },
    { name: "history", label: t("History") },
  ];
  return (
    <Frame
      title={(isDocument ? display.title(object) : parseFile(object?.values[property])?.name) ?? t("Not found")}
      onBack={useGoBack()}
    >
      {isDocument && <Tabs tabs={tabs} current={tab} onChange={setTab} />}
      {!object && <LevelGate id={id} />}
      {object && tab === "file" && <Viewer key={object.id} object={object} property={property} />}
      {object && tab === "details" && <Details hierarchy={hierarchy} object={object} parent={undefined} />}
      {object && tab === "history" && <HistoryList object={object} />}
    </Frame>
  );
}

function Viewer({ object, property }: { object: ContentObject; property: string }): ReactNode {
  const { device, model } = usePlant();
  const value = object.values[property];
  const [isAsked, setAsked] = useState(false);
  const isWanted = useFiles().has(value) || device.mode !== "offline" || isAsked;
  const { file, url, error, retry } = useFileContent(object, property, isWanted);

  if (!parseFile(value)) return <Linked address={String(object.values[LINKED_URL] ?? "")} />;
  if (!isWanted) {
    const action = (
      <Button {...BUTTON} variant="default" onClick={() => setAsked(true)}>
        {t("Download")}
      </Button>
    );
    return <Notice icon={IconCloudOff} title={t("This file is not on this device")} action={action} />;
  }
  if (error) return <Failure title={t("This file is not on this device")} error={error} onRetry={retry} />;
  if (!file || !url) return <Loading />;
  if (file.type.startsWith("image/")) return <ImageViewer object={object} property={property} file={file} url={url} />;
  if (file.type === "application/pdf") {
    return (
      <Suspense fallback={<Loading />}>
        <PdfViewer
          file={file}
          document={property === FILE && model.has(object.class, "document") ? object : undefined}
        />
      </Suspense>
    );
  }
  const action = (
    <Button {...BUTTON} leftSection={<IconDownload />} onClick={() => saveAs(file.name, file)}>
      {t("Save a copy")}
    </Button>
  );
  return (
    <Notice icon={IconFile} title={file.name} action={action}>
      {isPlayable(file.name) ? (
        <Player name={file.name} url={url} />
      ) : (
        `${formatSize(file.size)} · ${t("Open it with another app.")}`
      )}
    </Notice>
  );
}

/** Only a web address becomes a link, since another kind could run a script. */
function Linked({ address }: { address: string }): ReactNode {
  const action = /^https?:\/\//i.test(address) && (
    <Button
      {...BUTTON}
      component="a"
      href={address}
      target="_blank"
      rel="noreferrer"
      leftSection={<IconExternalLink />}
    >
      {t("Open the link")}
    </Button>
  );
  return (
    <Notice
      icon={IconExternalLink}
      title={t(address ? "This document is kept elsewhere" : "There is no file")}
      action={action}
    >
      <span className="grow">{address}</span>
    </Notice>
  );
}
