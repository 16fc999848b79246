import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../../base/problem.ts";
import type { Hub } from "../../setup.ts";
import { type PolledInterface, pollIfDue } from "./poll.ts";

const TICK_MS = 1000;

export function polledInterfaces({ definition }: Hub): PolledInterface[] {
  return [...definition.interfaces.values()].filter((each): each is PolledInterface => each.poll !== undefined);
}

/** Keeps each interface's poll going. A lasting failure is told once. The result stops them. */
export function startPolls(hub: Hub, onError: (error: unknown, name: string) => void): () => Promise<void> {
  const stopping = new AbortController();
  const running = polledInterfaces(hub).map(async (definition) => {
    // One each, since Node warns of a signal with many listeners.
    const signal = AbortSignal.any([stopping.signal]);
    let told: string | undefined;
    while (!signal.aborted) {
      try {
        if ((await pollIfDue(hub, definition, signal)) !== undefined) told = undefined;
      } catch (error) {
        if (told !== messageOf(error)) onError(error, definition.name);
        told = messageOf(error);
      }
      await sleep(Math.min(TICK_MS, definition.poll.source.every), undefined, { signal }).catch(() => {});
    }
  });
  return async () => {
    stopping.abort();
    await Promise.all(running);
  };
}
