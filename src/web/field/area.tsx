import { type ComponentType, createContext, type ReactNode, use } from "react";
import type { ContentObject } from "../../content/objects.ts";
import type { Choice } from "../../markup/selectors.ts";
import type { Selector, Subject } from "../../markup/subject.ts";
import type { Destination } from "./browse/place.ts";

export interface AreaProps {
  selector: Selector;
  subject: Subject;
  /** For a row: where a tap on it leads, and whether that page is open. */
  to?: Destination | undefined;
  isSelected?: boolean | undefined;
  /** What the app draws by itself. */
  children: ReactNode;
}

export interface Renderer {
  Area: ComponentType<AreaProps>;
  choose(selector: Selector, subject: Subject): Choice;
}

/** Empty in a project without templates, which so loads none of their code. */
export const RendererContext = createContext<Renderer | undefined>(undefined);

/** The property filters that a template has put on an object's children. The built-in lists inside it follow them. */
export const ChildNarrowing = createContext<{ parent: ContentObject; test(child: ContentObject): boolean } | undefined>(
  undefined,
);

/** A part of the app that a template may draw instead. */
export function Area(props: AreaProps): ReactNode {
  const renderer = use(RendererContext);
  return renderer ? <renderer.Area {...props} /> : props.children;
}

export function useChoose(): (selector: Selector, subject: Subject) => Choice | undefined {
  return use(RendererContext)?.choose ?? (() => undefined);
}
