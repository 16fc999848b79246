import type { Insertable } from "kysely";
import { fromStored } from "../base/json.ts";
import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import { requireContentAccess } from "../content/access.ts";
import type { Edit } from "../content/edits.ts";
import { planMutations } from "../content/mutations.ts";
import type { NumberedMutation, PushReply, PushRequest, Refusal } from "../device/protocol.ts";
import type { Repository } from "../repository/repository.ts";
import type { ContentWriter } from "../repository/writer.ts";
import type { Transaction } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";
import { lastMutationOf, registerDevice } from "./devices.ts";
import { OlderReleases } from "./older-releases.ts";

/**
 * Applies a device's mutations in their order, each once. The effects, the record of each mutation and the device's
 * number commit together. A refusal uses up its number too, so it blocks nothing after it.
 */
export function push(repository: Repository, principal: Principal, request: PushRequest): Promise<PushReply> {
  const { device, mutations } = request;
  return repository.write(async (writer) => {
    const { tx } = writer;
    requireContentAccess(writer.model, principal);
    const last = await lastMutationOf(tx, principal, device);
    if (last === undefined) await registerDevice(tx, principal, device);

    const known = await readOutcomes(tx, mutations);
    await writer.objects.load(mutations.map(({ mutation }) => mutation.object));

    const releases = new OlderReleases(writer);
    const reply: PushReply = { results: [], applied: last ?? 0, outOfStep: false };
    const records: Insertable<Tables["mutations"]>[] = [];
    for (const entry of mutations) {
      const isNext = entry.number === reply.applied + 1;
      if (!known.has(entry.id) && isNext) {
        const refusal = await applyMutation(writer, releases, principal, device, entry);
        known.set(entry.id, refusal);
        records.push(recordOf(device, entry, refusal));
      }
      reply.outOfStep = !known.has(entry.id) || entry.number > reply.applied + 1;
      if (reply.outOfStep) break;
      if (isNext) reply.applied++;
      reply.results.push({ id: entry.id, refusal: known.get(entry.id) });
    }

    await tx.insertMany("mutations", records);
    await tx.db.updateTable("devices").set({ last_mutation: reply.applied }).where("id", "=", device).execute();
    return reply;
  });
}

async function readOutcomes(tx: Transaction, mutations: NumberedMutation[]): Promise<Map<string, Refusal | undefined>> {
  const ids = mutations.map(({ id }) => id);
  const rows = await tx.db.selectFrom("mutations").select(["id", "refusal"]).where(tx.oneOf("id", ids)).execute();
  return new Map(rows.map(({ id, refusal }) => [id, refusal === null ? undefined : fromStored<Refusal>(refusal)]));
}

async function applyMutation(
  writer: ContentWriter,
  releases: OlderReleases,
  { name: user }: Principal,
  device: string,
  entry: NumberedMutation,
): Promise<Refusal | undefined> {
  const { id, at, seen, epoch } = entry;
  let edits: Edit[];
  try {
    const { model, mutations } = await releases.translate(entry);
    edits = await writer.objects.evaluate((lookup) => planMutations(mutations, { model, lookup, user, at }));
  } catch (error) {
    // Only a rule's verdict is final. Any other failure rolls the push back, and the device sends it again.
    if (error instanceof Problem && error.status < 500) return { code: error.code, reason: error.message };
    throw error;
  }
  // Change numbers from before a restore mean the same only as far as the backup went.
  const seenNow = epoch === writer.state.epoch ? seen : Math.min(seen, writer.state.restored_change);
  await writer.writeChecked(edits, { source: "device", sourceName: device, user, mutation: { id, at, seen: seenNow } });
  return undefined;
}

function recordOf(
  device: string,
  entry: NumberedMutation,
  refusal: Refusal | undefined,
): Insertable<Tables["mutations"]> {
  return {
    id: entry.id,
    device_id: device,
    refusal: refusal ? JSON.stringify(refusal) : null,
    refused_input: refusal ? JSON.stringify(entry) : null,
    stored_at: Date.now(),
  };
}
