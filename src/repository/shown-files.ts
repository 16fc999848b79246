import { filesIn } from "../content/documents.ts";
import type { FileReference } from "../model/formats/file.ts";
import type { Reader } from "./reader.ts";
import { listShownHistory } from "./shown-content.ts";

/** A file has no rights of its own. It is read by way of an object and a property that the user may read. */
export async function findShownFile(reader: Reader, id: string, hash: string): Promise<FileReference | undefined> {
  const object = await reader.explore((shown) => shown.get(id));
  if (!object) return undefined;
  const among = (states: { values: Readonly<Record<string, unknown>> }[]): FileReference | undefined =>
    states
      .flatMap(({ values }) => filesIn(reader.access.model, object.class, values))
      .find((file) => file.hash === hash);
  return among([object]) ?? among((await listShownHistory(reader, id, { limit: 1000 })).items);
}
