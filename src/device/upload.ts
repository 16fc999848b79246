import type { Draft, LocalStore } from "./local-store.ts";
import { MAX_PUSH_MUTATIONS, type NumberedMutation, type PushReply, type Transport } from "./protocol.ts";
import { asUnsent, type OutboxEntry } from "./storage.ts";

/** Small enough to get through on a poor connection, and far below the server's limit. */
const MAX_PUSH_CHARACTERS = 500_000;

/** Sends the outbox in order until nothing is unsent. */
export async function upload(store: LocalStore, transport: Transport): Promise<void> {
  for (let mutations = nextBatch(store); mutations.length > 0; mutations = nextBatch(store)) {
    const reply = await transport.push({ device: store.state.device, mutations });
    await store.update(() => recordResults(store, reply));
    if (reply.outOfStep) await store.update(() => renumber(store, reply.applied));
  }
}

function nextBatch(store: LocalStore): NumberedMutation[] {
  const batch: NumberedMutation[] = [];
  let characters = 0;
  for (const { state, position: _, ...entry } of store.outbox) {
    if (state !== "unsent") continue;
    batch.push(entry);
    characters += JSON.stringify(entry.mutation).length;
    if (batch.length === MAX_PUSH_MUTATIONS || characters > MAX_PUSH_CHARACTERS) break;
  }
  return batch;
}

function recordResults(store: LocalStore, { results }: PushReply): Draft {
  const refusals = new Map(results.map(({ id, refusal }) => [id, refusal]));
  const putEntries = store.outbox
    .filter(({ id }) => refusals.has(id))
    .map((entry): OutboxEntry => {
      const refusal = refusals.get(entry.id);
      return refusal ? { ...entry, state: "refused", refusal } : { ...entry, state: "stored" };
    });
  return { putEntries };
}

/**
 * The server counts differently, as after a restore. Every entry goes again, under numbers that follow the server's.
 * The ids stay, so what the server does have is not applied twice.
 */
function renumber(store: LocalStore, applied: number): Draft {
  const putEntries = store.entries.map((entry, index) => ({ ...asUnsent(entry), number: applied + 1 + index }));
  return { putEntries, state: { nextNumber: applied + 1 + putEntries.length } };
}
