import { Button } from "@mantine/core";
import {
  IconAlertTriangle,
  IconCloudCheck,
  IconCloudOff,
  IconCloudUp,
  IconGitMerge,
  IconHandClick,
  IconPlaneTilt,
  IconRefresh,
  type TablerIcon,
} from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import type { Device } from "../../../device/device.ts";
import { plural, t } from "../../ui/language.ts";
import { useObservable } from "../../ui/observable.ts";
import { useField, useFiles } from "../field-context.ts";
import type { SyncStatus } from "./auto-sync.ts";

interface Look {
  icon: TablerIcon;
  color: string;
  text: string;
}

const ICONS = { starting: IconRefresh, online: IconCloudUp, offline: IconCloudOff, failed: IconAlertTriangle };

function lookOf(device: Device, { state }: SyncStatus, files: number, conflicts: number): Look {
  const [{ mode }, unsent, refused] = [device, device.unsent().length, device.refused().length];
  if (refused > 0)
    return {
      icon: IconAlertTriangle,
      color: "red",
      text: t("{0} refused", refused) + (unsent > 0 ? ` +${unsent}` : ""),
    };
  const icon =
    mode === "offline" ? IconPlaneTilt : mode === "manual" && state === "online" ? IconHandClick : ICONS[state];
  if (unsent > 0) return { icon, color: "yellow", text: t("{0} unsent", unsent) };
  if (files > 0) return { icon, color: "yellow", text: plural(files, "{0} file", "{0} files") };
  if (mode === "offline") return { icon, color: "gray", text: t("Offline mode") };
  if (state === "failed") return { icon, color: "red", text: t("No sync") };
  if (state !== "online") return { icon, color: "gray", text: t(state === "offline" ? "Offline" : "Syncing") };
  if (conflicts > 0)
    return { icon: IconGitMerge, color: "yellow", text: plural(conflicts, "{0} conflict", "{0} conflicts") };
  return { icon: mode === "manual" ? icon : IconCloudCheck, color: "gray", text: t("Synced") };
}

/** Always in view: whether the server has everything. It leads to the list of what it has not, and to the mode. */
export function SyncButton(): ReactNode {
  const { device, sync } = useField();
  const {
    icon: Icon,
    color,
    text,
  } = lookOf(device, useObservable(sync.status), useFiles().pending().length, useObservable(sync.conflicts));
  return (
    <Button
      component={Link}
      href="/changes"
      variant={color === "gray" ? "subtle" : "light"}
      color={color}
      h={48}
      px={10}
      className="fixed"
      leftSection={<Icon size={20} />}
      styles={{ section: { marginInlineEnd: 6 } }}
    >
      {text}
    </Button>
  );
}
