import { fingerprint } from "../base/fingerprint.ts";
import { codesOf, comparable, holderOf, labelledId } from "../content/codes.ts";
import type { ContentObject } from "../content/objects.ts";
import type { Model } from "../model/model.ts";
import { ChangeIndex, type ReadMarks } from "./change-index.ts";
import { changedPages, readByChange } from "./object-rows.ts";
import type { Reader } from "./reader.ts";
import { readState } from "./state.ts";

const MOST_MATCHES = 100;

const indexByModel = new WeakMap<Model, ChangeIndex>();

/** The first scan under a release reads every object that can have a code. Later ones read what has changed since. */
export async function findShownByCode(reader: Reader, code: string): Promise<ContentObject[]> {
  const { session, access } = reader;
  const { model } = access;
  const id = labelledId(code);
  if (id !== undefined) return reader.explore((shown) => [shown.get(id) ?? []].flat());
  const sieves = model.definition.classes
    .filter(({ properties }) => properties.some(({ scan }) => scan))
    .map(({ name }) => ({ class: name, lacking: [] }));
  if (sieves.length === 0 || !comparable(code)) return [];

  const index = indexByModel.get(model) ?? new ChangeIndex();
  indexByModel.set(model, index);
  const read: ReadMarks = async function* (after) {
    for await (const page of changedPages(session, after, sieves))
      yield page.map((object) => [object.change, codesOf(model, object).map(bucketOf)]);
  };
  const snapshot = { session, model, state: await readState(session) };
  const candidates = await readByChange(session, await index.find(snapshot, read, [bucketOf(comparable(code))], 0));
  const holdsCode = holderOf(model, code);
  // Asked again of what is shown, since a match in a withheld property would give its value away.
  return (await reader.show(candidates.filter(holdsCode))).filter(holdsCode).slice(0, MOST_MATCHES);
}

/** One of 46,656. A million codes then take some 20 MB, where a key for each would take ten times that. */
function bucketOf(code: string): string {
  return fingerprint(code).slice(-3);
}
