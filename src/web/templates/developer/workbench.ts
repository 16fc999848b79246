import { getOrCreate } from "../../../base/collections.ts";
import type { Selector, Subject } from "../../../markup/subject.ts";
import type { TemplateTexts } from "../../../model/customising.ts";
import { useField } from "../../field/field-context.ts";
import { Observable, useObservable } from "../../ui/observable.ts";

export const OVERLAYS = ["Items", "Areas", "Page", "Off"] as const;
export type Overlay = (typeof OVERLAYS)[number];

export interface Inspected {
  selector: Selector;
  subject: Subject;
  /** The file that is open. It need not exist yet. */
  path: string;
}

/** What developer mode has on this device. */
export interface Workbench {
  overlay: Overlay;
  isStrict: boolean;
  /** They are drawn instead of the released files. */
  drafts: TemplateTexts;
  /** The released text that each draft started from. Null for a new file. */
  bases: Record<string, string | null>;
  inspected?: Inspected | undefined;
}

const FRESH: Workbench = { overlay: "Areas", isStrict: false, drafts: {}, bases: {} };

const workbenches = new Map<string, Observable<Workbench>>();

function recall(key: string): Workbench {
  try {
    return { ...FRESH, ...JSON.parse(localStorage.getItem(key) ?? "{}") };
  } catch {
    return FRESH;
  }
}

/** Drafts last across restarts. A change throws when the disk is full, after it has taken effect. */
export function useWorkbench(): [Workbench, (change: Partial<Workbench>) => void] {
  const key = `walkdown.workbench.${useField().device.id}`;
  const state = getOrCreate(workbenches, key, () => new Observable(recall(key)));
  return [
    useObservable(state),
    (change) => {
      state.set({ ...state.get(), ...change });
      localStorage.setItem(key, JSON.stringify({ ...state.get(), inspected: undefined }));
    },
  ];
}
