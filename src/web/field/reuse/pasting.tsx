import type { ReactNode } from "react";
import { useLocation } from "wouter";
import type { ContentObject } from "../../../content/objects.ts";
import type { PasteOptions } from "../../../content/reuse/copying.ts";
import { Banner } from "../../ui/banner.tsx";
import { plural, t } from "../../ui/language.ts";
import { Observable, useObservable } from "../../ui/observable.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { STEP } from "../browse/place.ts";
import { useField } from "../field-context.ts";

/** The last paste, until the next entry, with the page that offers to undo it. */
const lastPaste = new Observable<{ ids: string[]; path: string } | undefined>(undefined);

/** Gives the function that pastes. A single copy is opened. */
export function usePaste(): (source: ContentObject, places: ContentObject[], options?: PasteOptions) => Promise<void> {
  const { device } = useField();
  const [here, navigate] = useLocation();
  return async (source, places, options) => {
    const ids = await device.pasteUnderEach(
      source.id,
      places.map(({ id }) => id),
      options,
    );
    const path = ids.length === 1 ? `/objects/${ids[0]}` : here;
    lastPaste.set({ ids, path });
    const stop = device.subscribe((cause) => {
      if (cause !== "entry") return;
      if (lastPaste.get()?.ids === ids) lastPaste.set(undefined);
      stop();
    });
    if (path !== here) navigate(path, { state: STEP });
  };
}

export function useIsAtPaste(): boolean {
  const [here] = useLocation();
  return useObservable(lastPaste)?.path === here;
}

export function PasteNotice(): ReactNode {
  const { device } = useField();
  const [here] = useLocation();
  const paste = useObservable(lastPaste);
  const undoing = useAction();

  async function undo(ids: string[]): Promise<void> {
    for (const id of ids.toReversed()) await device.undoPaste(id);
    lastPaste.set(undefined);
    if (ids.length === 1) history.back();
  }

  return (
    <>
      {paste?.path === here && (
        <Banner color="green" action={t("Undo")} onAction={() => undoing.run(() => undo(paste.ids))}>
          {plural(paste.ids.length, "This is the new copy.", "{0} copies were made.")}
        </Banner>
      )}
      <ErrorText error={undoing.error} />
    </>
  );
}
