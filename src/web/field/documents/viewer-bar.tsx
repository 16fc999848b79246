import { ActionIcon } from "@mantine/core";
import { IconDownload, IconZoomIn, IconZoomOut, type TablerIcon } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { t } from "../../ui/language.ts";
import { saveAs } from "../../ui/save-as.ts";
import { MOST_ZOOM } from "./pinch.ts";

export function ToolButton({
  icon: Icon,
  label,
  disabled,
  onClick,
}: {
  icon: TablerIcon;
  label: string;
  disabled?: boolean;
  onClick(): void;
}): ReactNode {
  return (
    <ActionIcon
      size="var(--touch)"
      variant="default"
      aria-label={label}
      title={label}
      disabled={disabled}
      onClick={onClick}
    >
      <Icon />
    </ActionIcon>
  );
}

/** Buttons, since a glove cannot pinch. */
export function ViewerBar({
  file,
  zoom,
  onZoom,
  children,
}: {
  file: File;
  zoom: number;
  onZoom(zoom: number): void;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="package-bar viewer-bar">
      <ToolButton icon={IconZoomOut} label={t("Zoom out")} disabled={zoom === 1} onClick={() => onZoom(zoom / 2)} />
      <ToolButton
        icon={IconZoomIn}
        label={t("Zoom in")}
        disabled={zoom === MOST_ZOOM}
        onClick={() => onZoom(zoom * 2)}
      />
      <ToolButton icon={IconDownload} label={t("Save a copy")} onClick={() => saveAs(file.name, file)} />
      {children}
    </div>
  );
}
