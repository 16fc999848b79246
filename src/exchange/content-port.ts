import { v7 as newId } from "uuid";
import { own } from "../base/collections.ts";
import { Problem } from "../base/problem.ts";
import { quote } from "../base/words.ts";
import { type Edit, typedEdit } from "../content/edits.ts";
import { type ContentObject, type PlantObject, toPlantObject } from "../content/objects.ts";
import { toTrait, traitTypeFor } from "../content/traits.ts";
import type { ContentAccess } from "../hub/handlers.ts";
import { traceparentOf } from "../hub/messages.ts";
import type { ContentPort } from "../hub/setup.ts";
import type { Model } from "../model/model.ts";
import { eachObject, readObjects, requireObject } from "../repository/object-rows.ts";
import type { Repository } from "../repository/repository.ts";
import type { ContentWriter, Origin } from "../repository/writer.ts";
import type { Transaction } from "../store/session.ts";
import { recordDeliveries } from "./deliveries.ts";

/** Lets hub steps read and write content by the same path as devices and imports. */
export function contentPort(repository: Repository): ContentPort {
  return {
    access: (tx, message) =>
      contentAccess(repository, tx, {
        source: "hub",
        sourceName: message.interface,
        user: message.created_by,
        traceparent: traceparentOf(message),
      }),
    onNews: (tx, news) => repository.writeIn(tx, (writer) => recordDeliveries(writer, news)),
  };
}

function contentAccess(repository: Repository, tx: Transaction, origin: Origin): ContentAccess {
  // Reads take the content's lock too, so that "find, else create" cannot race with another message.
  const withWriter = <T>(work: (writer: ContentWriter) => Promise<T>): Promise<T> => repository.writeIn(tx, work);
  const change = (id: string, editOf: (object: ContentObject, model: Model) => Edit): Promise<void> =>
    withWriter(async (writer) => {
      const object = await requireObject(tx, id);
      await writer.write([editOf(object, writer.model)], origin);
    });

  return {
    get: (id) => withWriter(async () => (await readObjects(tx, [id])).map(toPlantObject)[0]),
    find: (className, input) =>
      withWriter(async (writer) => {
        const wanted = Object.entries(typedEdit(writer.model, "", className, input).values);
        const found: PlantObject[] = [];
        for await (const object of await candidates(writer, className, wanted)) {
          if (wanted.every(([name, value]) => (object.values[name] ?? null) === value))
            found.push(toPlantObject(object));
        }
        return found;
      }),
    create: (className, values, id) =>
      withWriter(async (writer) => {
        if (id !== undefined) await requireFreeId(tx, id);
        const edit = typedEdit(writer.model, id ?? newId(), writer.model.class(className).name, values);
        await writer.write([edit], origin);
        return edit.id;
      }),
    update: (id, values) => change(id, (object, model) => typedEdit(model, id, object.class, values)),
    delete: (id) => withWriter(async (writer) => void (await writer.delete(id, origin))),
    setTrait: (id, name, value, type) =>
      change(id, (object) => {
        const trait = toTrait(name, type ?? traitTypeFor(value, own(object.traits, name)), value);
        return { id, class: object.class, values: {}, traits: { [name]: trait } };
      }),
  };
}

/** Links are indexed, so a search by one need not read the whole class. */
async function candidates(
  { model, objects, tx }: ContentWriter,
  className: string,
  wanted: [string, unknown][],
): Promise<Iterable<ContentObject> | AsyncIterable<ContentObject>> {
  const [, target] = wanted.find(([name]) => model.property(className, name).type === "link") ?? [];
  if (typeof target !== "string") return eachObject(tx, model.family(className));
  const referrers = await objects.explore(model, (graph) => graph.referrers(target));
  return referrers.filter((each) => model.isA(each.class, className)).sort((a, b) => (a.id < b.id ? -1 : 1));
}

async function requireFreeId(tx: Transaction, id: string): Promise<void> {
  if (!/^[\w-]{1,64}$/.test(id))
    throw new Problem("invalid_value", `${quote(id)} cannot be an id. Use up to 64 letters, digits and hyphens.`);
  if ((await readObjects(tx, [id])).length > 0)
    throw new Problem("already_exists", `There is already an object ${id}.`);
}
