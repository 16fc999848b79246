import { z } from "zod";
import type { Principal } from "../../base/principal.ts";
import { Problem } from "../../base/problem.ts";
import { Access, type ContextChoice } from "../../content/access.ts";
import { Reader } from "../../repository/reader.ts";
import type { Repository } from "../../repository/repository.ts";
import { textId } from "../route.ts";

/** The query parameters that choose among the caller's contexts. */
export const choice = { application: z.string().optional(), context: z.string().optional() };

export const objectParams = z.object({ id: textId });

export const idList = z
  .string()
  .transform((text) => text.split(",").filter(Boolean))
  .pipe(z.array(textId).max(200))
  .describe("Ids, with commas between.");

interface Call {
  repository: Repository;
  principal: Principal;
  query: ContextChoice;
}

export function readAs<T>({ repository, principal, query }: Call, work: (reader: Reader) => Promise<T>): Promise<T> {
  return repository.read(({ session, model }) => work(new Reader(session, new Access(model, principal, query))));
}

export function requireAdmin({ admin }: Principal): void {
  if (!admin) throw new Problem("forbidden", "This needs an administrator.");
}
