import { getOrCreate } from "../../base/collections.ts";
import { possibleChildren } from "../../content/children.ts";
import type { ContentObject } from "../../content/objects.ts";
import { withoutHiddenTasks } from "../../content/task-flow.ts";
import { packageRole, tasksOf } from "../../content/work.ts";
import type { Datum } from "../../expression/datum.ts";
import type { ClassDefinition } from "../../model/definition.ts";
import type { Subject } from "../subject.ts";
import type { App } from "./app.ts";
import { PROFILE, PROFILE_FOLDER, SPOT } from "./common.ts";
import { CONTENT, OBJECT } from "./object.ts";
import { PROPERTY } from "./property.ts";
import { selfOf, viewOf } from "./view-model.ts";

/** Makes the view models. `cache` must last no longer than the plant stays as it is. */
export class Views {
  constructor(
    readonly app: App,
    private readonly cache = new Map<string, unknown>(),
  ) {}

  readonly object = (object: ContentObject | undefined): Datum =>
    object ? viewOf(OBJECT, { views: this, object }) : null;

  of(subject: Subject): Datum {
    if ("spot" in subject) return viewOf(SPOT, { views: this, ...subject });
    if ("profile" in subject) return viewOf(PROFILE, { views: this, ...subject });
    if ("folder" in subject) return viewOf(PROFILE_FOLDER, { views: this, ...subject });
    const { object, property, draft } = subject;
    return property ? viewOf(PROPERTY, { views: this, object, property, draft }) : this.object(object);
  }

  once<T>(key: string, work: () => T): T {
    return getOrCreate(this.cache, key, work) as T;
  }

  /** A package has its tasks in any view. */
  childrenOf(object: ContentObject): ContentObject[] {
    const { graph, model, hierarchy } = this.app;
    return this.once(`all children ${object.id}`, () => {
      const inView = hierarchy.children(object);
      const all = packageRole(model, object) ? [...new Set([...tasksOf(graph, object.id), ...inView])] : inView;
      return withoutHiddenTasks(graph, object, all);
    });
  }

  possibleChildrenOf(object: ContentObject): ClassDefinition[] {
    const { device, model, hierarchy } = this.app;
    return possibleChildren(device.actor, hierarchy.view, object).map((child) => model.class(child.class));
  }
}

/** The way back from a view model, for the selectors and the built-in parts. */
export function subjectOf(datum: Datum): Subject | undefined {
  return (
    selfOf(OBJECT, datum) ??
    selfOf(CONTENT, datum) ??
    selfOf(PROPERTY, datum) ??
    selfOf(SPOT, datum) ??
    selfOf(PROFILE, datum) ??
    selfOf(PROFILE_FOLDER, datum)
  );
}
