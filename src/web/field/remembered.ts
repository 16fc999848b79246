import { useCallback, useMemo, useSyncExternalStore } from "react";
import { getOrCreate } from "../../base/collections.ts";
import type { Device } from "../../device/device.ts";
import { Observable } from "../ui/observable.ts";
import { useField } from "./field-context.ts";

const MOST_KEYS = 200;

type Memory = Observable<Map<string, unknown>>;

const memories = new Map<string, Memory>();

function storageKey({ id }: Device): string {
  return `walkdown.remembered.${id}`;
}

export function memoryOf(device: Device): Memory {
  return getOrCreate(memories, device.id, () => {
    try {
      return new Observable(new Map<string, unknown>(JSON.parse(localStorage.getItem(storageKey(device)) ?? "[]")));
    } catch {
      return new Observable(new Map());
    }
  });
}

/** Undefined forgets. The key that was set longest ago makes room. */
export function remember(device: Device, key: string, value: unknown): void {
  const memory = memoryOf(device);
  const others = [...memory.get()].filter(([each]) => each !== key).slice(-MOST_KEYS);
  memory.set(new Map(value === undefined ? others : [...others, [key, value]]));
  try {
    localStorage.setItem(storageKey(device), JSON.stringify([...memory.get()]));
  } catch {
    // On a full disk it lasts until the app is closed.
  }
}

/** A user's small choices, such as a filter's values, which last across pages and restarts. They are never synced. */
export function useRemembered<T>(key: string): [T | undefined, (value: T | undefined) => void] {
  const { device } = useField();
  const memory = useMemo(() => memoryOf(device), [device]);
  const value = useSyncExternalStore(memory.subscribe, () => memory.get().get(key) as T | undefined);
  return [value, useCallback((next) => remember(device, key, next), [device, key])];
}
