import { createContext, type MouseEvent, type ReactNode, use } from "react";
import type { Choice } from "../../../markup/selectors.ts";
import type { Selector, Subject } from "../../../markup/subject.ts";
import { LAYOUTS } from "../layouts.ts";
import type { Overlay, Workbench } from "./workbench.ts";

interface Outlining extends Pick<Workbench, "overlay" | "drafts"> {
  inspect(selector: Selector, subject: Subject, choice: Choice): void;
}

/** Empty outside developer mode. */
export const OutliningContext = createContext<Outlining | undefined>(undefined);

const OVERLAY_OF: Partial<Record<Selector, Overlay>> = { contentArea: "Page", childArea: "Areas" };

interface OutlineProps {
  selector: Selector;
  subject: Subject;
  choice: Choice;
  children: ReactNode;
}

/** Frames an area, with the name of its template on a tag that opens it. */
export function Outline({ selector, subject, choice, children }: OutlineProps): ReactNode {
  const outlining = use(OutliningContext);
  if (!outlining || selector === "indicators") return children;
  const isShown = (OVERLAY_OF[selector] ?? "Items") === outlining.overlay;
  const path = choice.template?.path;
  const state = path === undefined ? "built-in" : Object.hasOwn(outlining.drafts, path) ? "draft" : "custom";
  function inspect(event: MouseEvent): void {
    event.stopPropagation();
    outlining?.inspect(selector, subject, choice);
  }
  return (
    <div className="developer-area" data-layout={LAYOUTS[selector]} data-outlined={isShown}>
      {children}
      {isShown && (
        <button type="button" className="developer-tag" data-state={state} onClick={inspect}>
          {choice.name} · {state}
        </button>
      )}
    </div>
  );
}
