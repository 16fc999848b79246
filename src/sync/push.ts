import type { Insertable } from "kysely";
import { fromStored } from "../base/json.ts";
import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import type { Edit } from "../content/edits.ts";
import {
  type NumberedMutation,
  type PushReply,
  type PushRequest,
  type Refusal,
  WITHDRAWAL,
} from "../device/protocol.ts";
import type { Repository } from "../repository/repository.ts";
import type { ContentWriter } from "../repository/writer.ts";
import type { Transaction } from "../store/session.ts";
import type { Tables } from "../store/tables.ts";
import { ownDevice, registerDevice } from "./devices.ts";
import { type Hooks, runHooks } from "./hooks.ts";
import { Judge } from "./judge.ts";

/**
 * Applies a device's mutations in their order, each once. The effects, the record of each mutation and the device's
 * number commit together. A refusal uses up its number too, so it blocks nothing after it.
 */
export function push(
  repository: Repository,
  principal: Principal,
  request: PushRequest,
  hooks: Hooks = {},
  traceparent?: string,
): Promise<PushReply> {
  const { device, mutations } = request;
  return repository.write(async (writer) => {
    const { tx } = writer;
    const judge = new Judge(writer, principal);
    const last = (await ownDevice(tx, principal, device))?.last_mutation;
    if (last === undefined) await registerDevice(tx, principal, device);

    const known = await readOutcomes(tx, mutations);
    await judge.prepare(mutations.map(({ mutation }) => mutation.object));

    const reply: PushReply = { results: [], applied: last ?? 0, outOfStep: false };
    const records: Insertable<Tables["mutations"]>[] = [];
    for (const entry of mutations) {
      const isNext = entry.number === reply.applied + 1;
      if (!known.has(entry.id) && isNext) {
        const refusal = await applyMutation({ writer, judge, hooks, principal, device, traceparent }, entry);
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

interface Arrival {
  writer: ContentWriter;
  judge: Judge;
  hooks: Hooks;
  principal: Principal;
  device: string;
  traceparent: string | undefined;
}

async function applyMutation(
  { writer, judge, hooks, principal, device, traceparent }: Arrival,
  entry: NumberedMutation,
): Promise<Refusal | undefined> {
  // Its id is now taken, so the entry itself has no effect even if an earlier request with it still arrives.
  if (entry.mutation.name === WITHDRAWAL) return { code: WITHDRAWAL, reason: "It was reverted on the device." };
  const { id, at, epoch } = entry;
  // Change numbers from before a restore mean the same only as far as the backup went.
  const seen = epoch === writer.state.epoch ? entry.seen : Math.min(entry.seen, writer.state.restored_change);
  let edits: Edit[];
  let byHooks: Edit[];
  try {
    edits = await judge.plan(entry, device, seen);
    byHooks = await runHooks(writer, hooks, principal, edits);
  } catch (error) {
    // Only a rule's verdict is final. Any other failure rolls the push back, and the device sends it again.
    if (error instanceof Problem && error.status < 500) return { code: error.code, reason: error.message };
    throw error;
  }
  await writer.writeChecked(
    edits,
    { source: "device", sourceName: device, user: principal.name, mutation: { id, at, seen }, traceparent },
    byHooks,
  );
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
