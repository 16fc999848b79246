import { v7 as newId } from "uuid";
import { own } from "../base/collections.ts";
import { type Edit, typedEdit } from "../content/edits.ts";
import { type ContentObject, type PlantObject, toPlantObject } from "../content/objects.ts";
import { toTrait, traitTypeFor } from "../content/traits.ts";
import type { ContentAccess } from "../hub/handlers.ts";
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
      contentAccess(repository, tx, { source: "hub", sourceName: message.interface, user: message.created_by }),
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
      withWriter(async ({ model }) => {
        const wanted = Object.entries(typedEdit(model, "", className, input).values);
        const found: PlantObject[] = [];
        for await (const object of eachObject(tx, model.family(className))) {
          if (wanted.every(([name, value]) => (object.values[name] ?? null) === value))
            found.push(toPlantObject(object));
        }
        return found;
      }),
    create: (className, values) =>
      withWriter(async (writer) => {
        const edit = typedEdit(writer.model, newId(), writer.model.class(className).name, values);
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
