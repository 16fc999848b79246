import { type ReactNode, useEffect, useEffectEvent, useMemo, useState } from "react";
import { useLocation } from "wouter";
import { Problem } from "../../base/problem.ts";
import type { Criteria } from "../../content/find/criteria.ts";
import type { ContentObject } from "../../content/objects.ts";
import type { App } from "../../markup/view/app.ts";
import type { PropertyDefinition } from "../../model/definition.ts";
import { useServerCounts } from "../field/browse/level.tsx";
import { STEP, useGoBack, usePlace } from "../field/browse/place.ts";
import { useScanTest } from "../field/browse/unlocking.ts";
import { EditDialog } from "../field/editors/edit-dialog.tsx";
import { readTypedNumber } from "../field/editors/typed-number.ts";
import { useField, usePlant } from "../field/field-context.ts";
import { searchingOn } from "../field/find/searching.ts";
import { useRollUp } from "../field/package/figures.tsx";
import { memoryOf, remember } from "../field/remembered.ts";
import { usePaste } from "../field/reuse/pasting.tsx";
import { TemplateDialog } from "../field/reuse/templates.tsx";
import { switchProfile } from "../field/sync/profile-list.tsx";
import { useLive } from "../field/values/use-live.ts";
import { DECIMAL_MARK } from "../ui/format.ts";
import { t } from "../ui/language.ts";
import { useObservable } from "../ui/observable.ts";
import { PageState, PassingMemory } from "./page-state.ts";

const MOST_LIVE_OBJECTS = 20;
/** For one page, so that a binding in a row cannot fetch a level for each of ten thousand. */
const MOST_LEVELS = 10;

type Opened = { id: string; property: PropertyDefinition } | { id: string; query: string; criteria: Criteria };

/** The app as templates reach it, and what must be mounted for that: dialogs, and the readers of live values. */
export function useApp(): { app: App; companions: ReactNode } {
  const field = useField();
  const { device, graph, model, display } = usePlant();
  const { hierarchy, object: place } = usePlace();
  const [here, navigate] = useLocation();
  // biome-ignore lint/correctness/useExhaustiveDependencies: each page starts afresh
  const page = useMemo(() => new PageState(), [here]);
  // A filter must not outlive the template that can clear it.
  // biome-ignore lint/correctness/useExhaustiveDependencies: another release or profile brings other templates
  const sessionMemory = useMemo(() => new PassingMemory(), [model, device.profile?.name]);
  const [opened, setOpened] = useState<{ page: PageState; dialog: Opened }>();
  const memory = memoryOf(device);
  const { session, state } = searchingOn(device);
  useObservable(memory);
  useObservable(sessionMemory.version);
  useObservable(page.version);
  const needsScan = useScanTest();
  const counts = useServerCounts(page.counted, hierarchy.view.name);
  const paste = usePaste();
  const open = (id: string): void =>
    navigate(`/objects/${id}?view=${encodeURIComponent(hierarchy.view.name)}`, { state: STEP });

  const app: App = {
    device,
    graph,
    model,
    display,
    hierarchy,
    place,
    memory: {
      get: <T,>(key: string) => memory.get().get(key) as T | undefined,
      set: (key, value) => remember(device, key, value),
    },
    sessionMemory,
    pageMemory: page,
    found: useObservable(state),
    needsScan,
    requireScan(object) {
      if (needsScan(object)) throw new Problem("locked", t("Scan its code to change it."));
    },
    figuresOf: useRollUp(hierarchy.view),
    serverCountOf({ id }) {
      page.ask(page.counted, id);
      return counts[id]?.children;
    },
    wantLevel(id) {
      if (device.isPartial && device.mode !== "offline" && page.levels.length < MOST_LEVELS) page.ask(page.levels, id);
    },
    readingOf({ id }, { name }) {
      page.ask(page.watched, id);
      const live = page.readings.get(id)?.(name);
      // A bare number cannot say that it is old. `<PropertyRow>` shows the last one with its age.
      return (live?.isCurrent ? live.reading?.value : undefined) ?? null;
    },
    readNumber: (text) => readTypedNumber(text, DECIMAL_MARK),
    open,
    goBack: useGoBack(),
    edit: ({ id }, property) => setOpened({ page, dialog: { id, property } }),
    offerTemplates: ({ id }, query, criteria) => setOpened({ page, dialog: { id, query, criteria } }),
    search(text, how) {
      if (how === "delayed") return session.delayed(text);
      session.immediate(text);
      const [first] = session.state.items;
      if (how === "open" && session.state.perfect === 1 && first) open(first.id);
      else if (text.trim()) navigate(`/search?${new URLSearchParams({ text })}`);
    },
    paste: (source, under, asTemplate) => paste(source, [under], { asTemplate }),
    takeProfile: (name) => switchProfile(field, name),
  };

  const dialog = opened?.page === page ? opened.dialog : undefined;
  const subject = graph.get(dialog?.id ?? "");
  const close = (): void => setOpened(undefined);
  const companions = (
    <>
      {page.levels.map((id) => (
        <LevelFetcher key={id} id={id} />
      ))}
      {page.watched.slice(0, MOST_LIVE_OBJECTS).map((id) => {
        const object = graph.get(id);
        return object && <LiveReader key={id} object={object} page={page} />;
      })}
      {dialog &&
        subject &&
        ("query" in dialog ? (
          <TemplateDialog queries={[dialog.query]} under={subject} criteria={dialog.criteria} onClose={close} />
        ) : (
          <EditDialog object={subject} property={dialog.property} onClose={close} />
        ))}
    </>
  );
  return { app, companions };
}

/** After a failure `Children.IsLoaded` stays false, until the network is back. */
function LevelFetcher({ id }: { id: string }): ReactNode {
  const { device, sync } = useField();
  const isOnline = useObservable(sync.status).state === "online";
  // biome-ignore lint/correctness/useExhaustiveDependencies: a network that has come back calls for another try
  useEffect(() => void device.loadLevel(id).catch(() => {}), [device, id, isOnline]);
  return null;
}

function LiveReader({ object, page }: { object: ContentObject; page: PageState }): ReactNode {
  const live = useLive(object);
  const names = usePlant()
    .model.class(object.class)
    .properties.filter(({ type }) => type === "live");
  const latest = JSON.stringify(names.map(({ name }) => live(name).isCurrent && live(name).reading?.value));
  const tell = useEffectEvent(() => {
    page.readings.set(object.id, live);
    page.changed();
    return () => void page.readings.delete(object.id);
  });
  // biome-ignore lint/correctness/useExhaustiveDependencies: only a new reading calls for drawing again
  useEffect(() => tell(), [latest, page]);
  return null;
}
