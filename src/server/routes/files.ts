import { Readable } from "node:stream";
import { z } from "zod";
import { Problem } from "../../base/problem.ts";
import { say } from "../../base/say.ts";
import { filesIn } from "../../content/documents.ts";
import { DEFAULT_MAX_FILE_MEGABYTES, FILE_HASH, type FileReference, mediaTypeOf } from "../../model/formats/file.ts";
import { readFile, receivePart, sizeOf } from "../../repository/files.ts";
import type { Reader } from "../../repository/reader.ts";
import { listShownHistory } from "../../repository/shown-content.ts";
import { type Route, route, textId } from "../route.ts";
import { choice, readAs } from "./as-user.ts";

const hash = z.string().regex(FILE_HASH);
const byteCount = z.coerce.number().int().min(0);

export const fileRoutes: Route[] = [
  route({
    method: "PUT",
    path: "/api/files/:hash",
    summary:
      "Takes the next part of a file, by its SHA-256, and answers {received, isStored}. An empty part only asks.",
    params: z.object({ hash }),
    query: z.object({ size: byteCount, offset: byteCount.default(0), ...choice }),
    isBinary: true,
    async handle(call) {
      const { database, principal, params, query, request } = call;
      const megabytes = await readAs(
        call,
        async ({ access }) => access.model.definition.maxFileSize ?? DEFAULT_MAX_FILE_MEGABYTES,
      );
      if (query.size > megabytes * 1e6)
        throw new Problem("too_large", say("The file is larger than {0} MB.", megabytes));
      const bytes = request.body instanceof Uint8Array ? request.body : new Uint8Array();
      return receivePart(database, principal.id, { ...params, size: query.size, offset: query.offset, bytes });
    },
  }),
  route({
    method: "GET",
    path: "/api/objects/:id/files/:hash",
    summary: "Gives a file that the object holds or once held. It takes a Range header.",
    params: z.object({ id: textId, hash }),
    query: z.object(choice),
    async handle(call) {
      const { database, params, request, reply } = call;
      const { name } = await readAs(call, (reader) => shownFile(reader, params.id, params.hash));
      const size = await sizeOf(database, params.hash);
      if (size === undefined)
        throw new Problem("not_found", say("The file has not arrived from the device that took it."));

      const [, first, last] = /^bytes=(\d{1,15})-(\d{0,15})$/.exec(request.headers.range ?? "") ?? [];
      const end = last ? Math.min(Number(last) + 1, size) : size;
      const isPartial = Number(first) < end;
      const [from, to] = isPartial ? [Number(first), end] : [0, size];
      if (isPartial) reply.status(206).header("content-range", `bytes ${from}-${to - 1}/${size}`);
      reply.type(mediaTypeOf(name)).headers({
        "accept-ranges": "bytes",
        "content-length": to - from,
        "content-disposition": `attachment; filename*=UTF-8''${encodeURIComponent(name).replace(/['()*]/g, "_")}`,
        "content-security-policy": "sandbox",
      });
      return Readable.from(readFile(database, params.hash, from, to), { objectMode: false });
    },
  }),
];

/** A file has no rights of its own. It is read by way of an object and a property that the user may read. */
async function shownFile(reader: Reader, id: string, wanted: string): Promise<FileReference> {
  const object = await reader.require(id);
  const among = (states: { values: Readonly<Record<string, unknown>> }[]): FileReference | undefined =>
    states
      .flatMap(({ values }) => filesIn(reader.access.model, object.class, values))
      .find((file) => file.hash === wanted);
  const file = among([object]) ?? among((await listShownHistory(reader, id, { limit: 1000 })).items);
  if (!file) throw new Problem("not_found", `The object ${id} has no such file.`);
  return file;
}
