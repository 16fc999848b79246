import { z } from "zod";
import { Display } from "../../content/display.ts";
import { isTimeZone } from "../../model/calendar.ts";
import { modelSchema } from "../../model/source-schema.ts";
import { listHistory } from "../../repository/history.ts";
import { ObjectCache } from "../../repository/object-cache.ts";
import { requireObject } from "../../repository/object-rows.ts";
import { listReleases } from "../../repository/releases.ts";
import { adminRoute, numberId, numberPage, type Route, textId } from "../route.ts";
import { keepDraft, readDraft } from "../studio/drafts.ts";
import { describeRelease, faultsOf, readModelState, releaseDraft, withUnixLines } from "../studio/model-file.ts";
import { previewDraft } from "../studio/preview.ts";
import { saveSheet } from "../studio/save-sheet.ts";
import { readSheet, sheetClasses } from "../studio/sheet.ts";
import { objectParams } from "./as-user.ts";

const text = z.string().max(2_000_000).transform(withUnixLines);
const decimal = z.enum([".", ","]).default(".");

const draft = z.strictObject({
  text,
  base: z.object({ text, release: z.int().min(0) }).describe("The file and the release that the draft was made from."),
  templatesOf: z
    .int32()
    .min(1)
    .optional()
    .describe("A release whose templates come back. Default: those in the folder."),
});

const rowChange = z.strictObject({
  id: textId,
  isNew: z.boolean().default(false),
  cells: z.record(
    z.string(),
    z.strictObject({ text: z.string(), seen: z.union([z.string(), z.number(), z.boolean()]).nullable() }),
  ),
});

const modelRoutes: Route[] = [
  adminRoute({
    method: "GET",
    path: "/api/studio/model",
    summary: "Gives the project's model.yaml, and the number of the current release.",
    handle: readModelState,
  }),
  adminRoute({
    method: "GET",
    path: "/api/studio/draft",
    summary: "Gives the caller's draft of the model.",
    handle: ({ database, principal }) => readDraft(database, principal.id),
  }),
  adminRoute({
    method: "PUT",
    path: "/api/studio/draft",
    summary: "Keeps the caller's draft, unless another has replaced the version that it names. Null discards it.",
    body: z.strictObject({ version: z.int32().min(0), draft: draft.nullable() }),
    auditsItself: true,
    handle: ({ database, principal, body }) => database.write((tx) => keepDraft(tx, principal.id, body)),
  }),
  adminRoute({
    method: "GET",
    path: "/api/studio/schema",
    summary: "Gives the JSON Schema of model.yaml.",
    handle: async () => z.toJSONSchema(modelSchema, { io: "input" }),
  }),
  adminRoute({
    method: "POST",
    path: "/api/studio/check",
    summary: "Lists the faults of a model text, with their lines.",
    body: z.strictObject({ text }),
    auditsItself: true,
    handle: async ({ body }) => ({ faults: faultsOf(body.text) }),
  }),
  adminRoute({
    method: "POST",
    path: "/api/studio/preview",
    summary: "Tells what a member of some groups would get under a model text.",
    body: z.strictObject({
      text,
      groups: z.array(z.string()),
      user: z.string().optional(),
      context: z.string().optional(),
    }),
    auditsItself: true,
    handle: ({ database, body }) => database.read((session) => previewDraft(session, body)),
  }),
  adminRoute({
    method: "POST",
    path: "/api/studio/differences",
    summary: "Tells what releasing a draft would change, or why it would be refused.",
    body: draft,
    auditsItself: true,
    handle: (call) => releaseDraft(call, call.principal.name, { ...call.body, dryRun: true }),
  }),
  adminRoute({
    method: "POST",
    path: "/api/studio/releases",
    summary: "Releases a draft, and writes it to model.yaml.",
    body: draft,
    handle: (call) => releaseDraft(call, call.principal.name, { ...call.body, dryRun: false }),
  }),
  adminRoute({
    method: "GET",
    path: "/api/studio/releases",
    summary: "Lists the releases, newest first.",
    handle: async ({ database }) => ({ items: (await listReleases(database)).reverse(), next: null }),
  }),
  adminRoute({
    method: "GET",
    path: "/api/studio/releases/:number",
    summary: "Gives the model text that a release was made from, and what it changed.",
    params: z.object({ number: numberId.max(2 ** 31 - 1) }),
    handle: (call) => describeRelease(call, call.params.number),
  }),
];

const sheetRoutes: Route[] = [
  adminRoute({
    method: "GET",
    path: "/api/studio/classes",
    summary: "Lists the classes of the current release.",
    handle: async ({ repository }) => ({ items: sheetClasses(await repository.findModel()), next: null }),
  }),
  adminRoute({
    method: "GET",
    path: "/api/studio/sheet",
    summary: "Gives a class's objects as rows of cells.",
    query: z.object({
      class: z.string(),
      search: z.string().max(200).default(""),
      open: z.stringbool().optional().describe("Only work packages that are still to be done."),
      decimal,
      ...numberPage,
    }),
    handle: ({ repository, query }) => repository.read((snapshot) => readSheet(snapshot, query)),
  }),
  adminRoute({
    method: "POST",
    path: "/api/studio/sheet",
    summary: "Saves typed cells: all of them, or none if one is faulty or has been changed by someone else.",
    body: z.strictObject({
      class: z.string(),
      rows: z
        .array(rowChange)
        .max(10_000)
        .refine((rows) => new Set(rows.map(({ id }) => id)).size === rows.length, "Send each row once."),
      decimal,
      timeZone: z.string().refine(isTimeZone, "Name a time zone, such as Europe/Vienna.").default("UTC"),
    }),
    handle: ({ repository, principal, body }) => repository.write((writer) => saveSheet(writer, principal.name, body)),
  }),
  adminRoute({
    method: "GET",
    path: "/api/studio/history/:id",
    summary: "Lists an object's edits in words, newest first.",
    params: objectParams,
    query: z.object(numberPage),
    handle: ({ repository, params, query }) =>
      repository.read(async ({ session, model }) => {
        const object = await requireObject(session, params.id);
        const { items, next } = await listHistory(session, object.id, query);
        return new ObjectCache(session).evaluate((lookup) => {
          const display = new Display(model, lookup);
          return { items: items.map((entry) => ({ ...entry, changes: display.changes(object, entry) })), next };
        });
      }),
  }),
];

export const studioRoutes: Route[] = [...modelRoutes, ...sheetRoutes];
