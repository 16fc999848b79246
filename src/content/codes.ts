import type { Model } from "../model/model.ts";
import type { ObjectGraph } from "./graph.ts";
import type { Hierarchy } from "./hierarchy.ts";
import type { ContentObject } from "./objects.ts";
import { sortObjects } from "./order.ts";

/** Any host, so that labels outlive a move of the server. Only the id is used: a scan never leaves the app. */
const OBJECT_ADDRESS = /^https?:\/\/[^/]+\/objects\/([\w-]+)(?:[/?#].*)?$/i;
const HEX_PAIRS = /^[\da-f]{2}(?:[: -][\da-f]{2}){3,}$/;

/** The objects that a scanned or typed code stands for: by a label's address, or by a `scan` property. */
export function findByCode(graph: ObjectGraph, code: string): ContentObject[] {
  const labelled = graph.get(labelledId(code) ?? "");
  return labelled ? [labelled] : sortObjects(graph, graph.all().filter(holderOf(graph.model, code)));
}

export function labelledId(code: string): string | undefined {
  return OBJECT_ADDRESS.exec(code.trim())?.[1];
}

export function holderOf(model: Model, code: string): (object: ContentObject) => boolean {
  const wanted = comparable(code);
  return (object) => wanted !== "" && codesOf(model, object).includes(wanted);
}

/** One for each line of its `scan` properties, in their comparable form. */
export function codesOf(model: Model, object: ContentObject): string[] {
  const codes: string[] = [];
  for (const { name, scan } of model.class(object.class).properties) {
    const text = scan && object.values[name];
    if (typeof text === "string") codes.push(...text.split("\n").map(comparable));
  }
  return codes;
}

/** Readers write an NFC tag's id with or without separators, and Caps Lock inverts what a wedge types. */
export function comparable(code: string): string {
  const text = code.trim().toLowerCase();
  return HEX_PAIRS.test(text) ? text.replace(/[: -]/g, "") : text;
}

/** An object and all below it, each once and in the order of the tree. Work has a label only if a scan unlocks it. */
export function labelledBranch(graph: ObjectGraph, hierarchy: Hierarchy, top: ContentObject): ContentObject[] {
  const branch = new Set<ContentObject>();
  const pending = [top];
  for (let object = pending.pop(); object; object = pending.pop()) {
    if (branch.has(object) || (graph.model.class(object.class).work && !graph.model.has(object.class, "scanToUnlock")))
      continue;
    branch.add(object);
    for (const child of hierarchy.children(object).toReversed()) pending.push(child);
  }
  return [...branch];
}
