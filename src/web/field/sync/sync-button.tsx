import { Button } from "@mantine/core";
import {
  IconAlertTriangle,
  IconCloudCheck,
  IconCloudOff,
  IconCloudUp,
  IconRefresh,
  type TablerIcon,
} from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { useObservable } from "../../ui/observable.ts";
import { useField } from "../field-context.ts";
import type { SyncStatus } from "./auto-sync.ts";

interface Look {
  icon: TablerIcon;
  color: string;
  text: string;
}

function lookOf({ state }: SyncStatus, unsent: number, refused: number): Look {
  if (refused > 0) return { icon: IconAlertTriangle, color: "red", text: `${refused} refused` };
  const icon = { starting: IconRefresh, online: IconCloudUp, offline: IconCloudOff, failed: IconAlertTriangle }[state];
  if (unsent > 0) return { icon, color: "yellow", text: `${unsent} unsent` };
  if (state === "online") return { icon: IconCloudCheck, color: "gray", text: "Synced" };
  if (state === "failed") return { icon, color: "red", text: "No sync" };
  return { icon, color: "gray", text: state === "offline" ? "Offline" : "Syncing" };
}

/** Always in view: whether the server has everything. It leads to the list of what it has not. */
export function SyncButton(): ReactNode {
  const { device, sync } = useField();
  const {
    icon: Icon,
    color,
    text,
  } = lookOf(useObservable(sync.status), device.unsent().length, device.refused().length);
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
