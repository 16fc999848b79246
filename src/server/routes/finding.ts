import { z } from "zod";
import { Mutex } from "../../base/mutex.ts";
import { Problem } from "../../base/problem.ts";
import { SHOWN_HITS } from "../../content/find/search.ts";
import { queryShown, searchShown } from "../../repository/finding.ts";
import { type Route, route, textPage } from "../route.ts";
import { choice, readAs } from "./as-user.ts";

/** Searches read one page at a time between them, so that any number holds up a sync no more than one does. */
const searchPages = new Mutex();

export const findingRoutes: Route[] = [
  route({
    method: "GET",
    path: "/api/search",
    summary: "Finds objects by words and quoted phrases, best first.",
    query: z.object({
      text: z.string().max(1000),
      limit: z.coerce.number().int().min(1).max(1000).default(SHOWN_HITS),
      language: z.string().max(20).optional().describe("For the model's labels and titles."),
      ...choice,
    }),
    handle: (call) =>
      searchShown(
        (work) =>
          searchPages.run(() => {
            if (call.reply.raw.destroyed) throw new Problem("invalid_request", "The caller has left.");
            return readAs(call, work);
          }),
        call.query,
      ),
  }),
  route({
    method: "POST",
    path: "/api/queries/:name",
    summary: "Lists the results of a query of the model, or the objects of a class, that meet the criteria.",
    params: z.object({ name: z.string().max(64) }),
    query: z.object({ ...textPage, ...choice }),
    body: z.strictObject({
      criteria: z
        .record(z.string(), z.unknown())
        .default({})
        .describe("By property: a value, a list of values, or a range of gt, gte, lt and lte."),
    }),
    handle: (call) => readAs(call, (reader) => queryShown(reader, call.params.name, call.body.criteria, call.query)),
  }),
];
