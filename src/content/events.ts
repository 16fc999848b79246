import type { Model } from "../model/model.ts";
import type { ContentObject, Lookup } from "./objects.ts";
import { isPackageFinished, packageIdOf } from "./work.ts";

export const CONTENT_EVENTS = ["created", "changed", "finished", "reopened", "amended"] as const;

/** Something that happened to an object and that an interface can be triggered by. */
export interface ContentEvent {
  kind: (typeof CONTENT_EVENTS)[number];
  object: string;
  class: string;
  /** The properties that were written: the object's own, or for `amended` perhaps a task's. */
  properties: string[];
}

export interface ObjectChange {
  before: ContentObject | undefined;
  after: ContentObject;
  properties: string[];
}

export function eventsOf(model: Model, lookup: Lookup, { before, after, properties }: ObjectChange): ContentEvent[] {
  const event = (kind: ContentEvent["kind"], object: ContentObject): ContentEvent => ({
    kind,
    object: object.id,
    class: object.class,
    properties,
  });
  const events = [event(before ? "changed" : "created", after)];

  const finished = isPackageFinished(model, after);
  if (finished !== (before !== undefined && isPackageFinished(model, before))) {
    events.push(event(finished ? "finished" : "reopened", after));
  } else if (finished) {
    events.push(event("amended", after));
  }

  // Tasks stay editable in a finished package, and a second technician's results may arrive after the finish.
  const packageId = packageIdOf(model, after);
  const workPackage = packageId === undefined ? undefined : lookup(packageId);
  if (workPackage && isPackageFinished(model, workPackage)) events.push(event("amended", workPackage));
  return events;
}
