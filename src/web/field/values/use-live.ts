import { useEffect, useState } from "react";
import type { LiveReading } from "../../../api/field.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { api } from "../../ui/api.ts";
import { inContext, usePlant } from "../field-context.ts";

const READ_EVERY_MS = 2000;
const MOST_REMEMBERED = 300;

export interface Live {
  /** The last reading that had a value. */
  reading?: LiveReading | undefined;
  /** How long ago that arrived, by this device's own clock. */
  age: number;
  /** It comes from the latest try, which has just succeeded. */
  isCurrent: boolean;
  reason?: string | undefined;
}

type Remembered = Record<string, { reading: LiveReading; receivedAt: number }>;

/** Reads an object's live values over and over while they are in view. The last ones are kept for when there is no network. */
export function useLive({ id, class: className, values }: ContentObject): (property: string) => Live {
  const { device, model } = usePlant();
  const [latest, setLatest] = useState<Record<string, LiveReading>>({});
  const hasLive = model.class(className).properties.some(({ name, type }) => type === "live" && name in values);
  const storageKey = `walkdown.live.${device.id}`;

  useEffect(() => {
    if (!hasLive) return;
    let timer: number | undefined;
    let isWanted = true;
    async function read(): Promise<void> {
      const mayAsk = !document.hidden && device.mode !== "offline";
      const readings = mayAsk
        ? await api<typeof latest>("GET", inContext(device, `/api/objects/${id}/live`)).catch(() => ({}))
        : {};
      if (!isWanted) return;
      remember(storageKey, id, readings);
      setLatest(readings);
      timer = window.setTimeout(read, READ_EVERY_MS);
    }
    void read();
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [device, id, hasLive, storageKey]);

  return (property) => {
    const { reading, receivedAt = 0 } = recall(storageKey)[`${id} ${property}`] ?? {};
    const now = latest[property];
    return {
      reading,
      age: Date.now() - receivedAt,
      isCurrent: now !== undefined && now.quality !== "bad",
      reason: now?.reason,
    };
  };
}

function recall(key: string): Remembered {
  return JSON.parse(localStorage.getItem(key) ?? "{}") as Remembered;
}

function remember(key: string, id: string, readings: Record<string, LiveReading>): void {
  const fresh = Object.entries(readings).filter(([, { quality }]) => quality !== "bad");
  if (fresh.length === 0) return;
  const all = {
    ...recall(key),
    ...Object.fromEntries(fresh.map(([name, reading]) => [`${id} ${name}`, { reading, receivedAt: Date.now() }])),
  };
  const newest = Object.entries(all)
    .sort(([, a], [, b]) => b.receivedAt - a.receivedAt)
    .slice(0, MOST_REMEMBERED);
  try {
    localStorage.setItem(key, JSON.stringify(Object.fromEntries(newest)));
  } catch {
    // With the disk full the last reading stays, and its age says so.
  }
}
