import { z } from "zod";
import { COLUMN_TYPES } from "../../api/imports.ts";
import { encodingName } from "../../exchange/import/mapping-schema.ts";
import { DATE_ORDERS } from "../../exchange/table/dates.ts";
import { FILE_HASH } from "../../model/formats/file.ts";
import { name } from "../../model/schema-parts.ts";
import { adminRoute, type Route } from "../route.ts";
import { draftImport, runDraft } from "../studio/import-wizard.ts";

const upload = {
  name: z.string().min(1).max(255),
  file: z.string().regex(FILE_HASH).describe("The SHA-256 of a file that was sent to /api/files."),
};

const reading = { sheet: z.string().optional(), encoding: encodingName.optional() };

const column = z.object({
  header: z.string(),
  use: z.enum(["key", "value", "parent", "none"]),
  property: z.string(),
  type: z.enum(COLUMN_TYPES),
});

const draft = z.object({
  class: name,
  columns: z.array(column).max(1000),
  ...reading,
  dateOrder: z.enum(DATE_ORDERS).optional(),
  decimal: z.enum([".", ","]).optional(),
});

export const importRoutes: Route[] = [
  adminRoute({
    method: "POST",
    path: "/api/imports/draft",
    summary: "Drafts the import of an uploaded table: types, key and parent.",
    body: z.object({ ...upload, ...reading }),
    handle: (call) => draftImport(call, call.body),
  }),
  adminRoute({
    method: "POST",
    path: "/api/imports",
    summary: "Imports the sound rows of an uploaded table by a draft, or previews that.",
    body: z.object({ ...upload, draft, dryRun: z.boolean() }),
    handle: (call) => runDraft(call, call.principal.name, call.body),
  }),
];
