import { Readable } from "node:stream";
import { z } from "zod";
import { Problem } from "../../base/problem.ts";
import { say } from "../../base/say.ts";
import { DEFAULT_MAX_FILE_MEGABYTES, FILE_HASH, mediaTypeOf } from "../../model/formats/file.ts";
import { claimantsOf } from "../../repository/file-senders.ts";
import { readFile, receivePart, sizeOf } from "../../repository/files.ts";
import { findShownFile } from "../../repository/shown-files.ts";
import { type Route, route, textId } from "../route.ts";
import { limitsOf } from "../security-config.ts";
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
      const { database, config, principal, params, query, request } = call;
      const access = await readAs(call, async (reader) => reader.access);
      const megabytes = access.model.definition.maxFileSize ?? DEFAULT_MAX_FILE_MEGABYTES;
      if (query.size > megabytes * 1e6)
        throw new Problem("too_large", say("The file is larger than {0} MB.", megabytes));
      const bytes = request.body instanceof Uint8Array ? request.body : new Uint8Array();
      const sender = {
        id: principal.id,
        megabytes: principal.admin ? Number.POSITIVE_INFINITY : limitsOf(config).uploadMegabytes,
        seesEverything: access.isUnrestricted,
      };
      return receivePart(database, sender, { ...params, size: query.size, offset: query.offset, bytes });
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
      const { name, size } = await readAs(call, async (reader) => {
        const { id, hash } = params;
        await reader.require(id);
        const file = await findShownFile(reader, id, hash);
        if (!file) throw new Problem("not_found", `The object ${id} has no such file.`);
        const isOwed = (await claimantsOf(reader.session, hash, id)).length > 0;
        return { name: file.name, size: isOwed ? undefined : await sizeOf(reader.session, hash) };
      });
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
      });
      return Readable.from(readFile(database, params.hash, from, to), { objectMode: false });
    },
  }),
];
