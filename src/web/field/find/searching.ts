import { useEffect } from "react";
import { navigate } from "wouter/use-browser-location";
import type { SearchReply } from "../../../api/field.ts";
import { SearchIndex } from "../../../content/find/search-index.ts";
import type { Device } from "../../../device/device.ts";
import { SearchSession, type SearchState } from "../../../device/search-session.ts";
import { api } from "../../ui/api.ts";
import { VOICE } from "../../ui/format.ts";
import { LANGUAGE } from "../../ui/language.ts";
import { Observable } from "../../ui/observable.ts";
import { STEP } from "../browse/place.ts";
import { openDialogs } from "../editors/dialog.tsx";
import { inContext, plantOf } from "../field-context.ts";

const READ_AT_ONCE = 500;

interface Searching {
  session: SearchSession;
  state: Observable<SearchState | undefined>;
}

const searchings = new WeakMap<Device, Searching>();

function indexOf(device: Device): SearchIndex {
  const { graph, model } = plantOf(device);
  return SearchIndex.of(graph, model, VOICE);
}

/** A device that holds all of its context has nothing to learn from the server. */
export function asksServer({ isPartial, mode }: Device): boolean {
  return isPartial && mode !== "offline";
}

/** It outlives the page, since the server may answer after a single match has been opened. */
export function searchingOn(device: Device): Searching {
  const known = searchings.get(device);
  if (known) return known;
  const state = new Observable<SearchState | undefined>(undefined);
  let opened: string | undefined;
  const isAtOpened = (): boolean => location.pathname === opened && openDialogs.get() === 0;
  const ask = (text: string): Promise<SearchReply> =>
    api("GET", inContext(device, "/api/search", { text, language: LANGUAGE }));
  const session = new SearchSession({
    onDevice: (text) => indexOf(device).search(text),
    server: () => (asksServer(device) ? ask : undefined),
    onState: (next) => state.set(next),
    // A late answer moves nobody who has gone on, or has begun to enter something.
    onOpen(id) {
      const replace = isAtOpened();
      if (!replace && location.pathname !== "/search") return;
      opened = `/objects/${id}`;
      navigate(opened, { state: STEP, replace });
    },
    onSeveral: () => isAtOpened() && history.back(),
  });
  searchings.set(device, { session, state });
  return { session, state };
}

/** Reads the objects for the search in small steps, so that the first key finds them ready. */
export function usePreparedSearch(device: Device): void {
  const graph = device.ready ? device.graph : undefined;
  useEffect(() => {
    if (!graph) return;
    let timer = setTimeout(function step() {
      if (device.ready && indexOf(device).prepare(READ_AT_ONCE)) timer = setTimeout(step, 5);
    }, 1000);
    return () => clearTimeout(timer);
  }, [device, graph]);
}
