import { useWindowEvent } from "@mantine/hooks";
import { useState } from "react";

export function readStored<T>(key: string): T | undefined {
  return JSON.parse(localStorage.getItem(key) ?? "null") ?? undefined;
}

export function writeStored(key: string, value: unknown): void {
  if (value === undefined) localStorage.removeItem(key);
  else localStorage.setItem(key, JSON.stringify(value));
}

/** State that survives a reload, and follows what another tab stores. */
export function useStored<T>(key: string): [T | undefined, (value: T | undefined) => void] {
  const [value, setValue] = useState(() => readStored<T>(key));
  useWindowEvent("storage", (event) => event.key === key && setValue(readStored<T>(key)));
  function store(next: T | undefined): void {
    setValue(next);
    writeStored(key, next);
  }
  return [value, store];
}
