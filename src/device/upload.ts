import { say } from "../base/say.ts";
import type { Draft, LocalStore } from "./local-store.ts";
import { MAX_PUSH_MUTATIONS, type NumberedMutation, type PushReply, type Transport, WITHDRAWAL } from "./protocol.ts";
import { asUnsent, type OutboxEntry } from "./storage.ts";

/** Small enough to get through on a poor connection, and far below the server's limit. */
const MAX_PUSH_CHARACTERS = 500_000;

/** Sends the outbox in order until nothing is unsent: all of it, or only what is cleared for sending. */
export async function upload(store: LocalStore, transport: Transport, onlyCleared: boolean): Promise<void> {
  const isDue = (entry: OutboxEntry): boolean => !onlyCleared || !!entry.isCleared;
  for (;;) {
    await store.update(() => bringForward(store, isDue));
    const mutations = nextBatch(store, isDue);
    if (mutations.length === 0) return;
    const reply = await transport.push({ device: store.state.device, mutations });
    await store.update(() => recordResults(store, reply));
    if (reply.outOfStep) await store.update(() => renumber(store, reply.applied));
  }
}

/** Numbers allow no gap, so the entries that are due take the places of those that wait. Their ids make that safe. */
function bringForward(store: LocalStore, isDue: (entry: OutboxEntry) => boolean): Draft | undefined {
  const unsent = store.outbox.filter(({ state }) => state === "unsent");
  if (unsent.every(isDue)) return undefined;
  const ordered = [...unsent.filter(isDue), ...unsent.filter((entry) => !isDue(entry))];
  const putEntries = unsent.flatMap(({ id, number, position }, index) => {
    const entry = ordered[index];
    return entry && entry.id !== id ? { ...entry, number, position } : [];
  });
  return putEntries.length > 0 ? { putEntries } : undefined;
}

function nextBatch(store: LocalStore, isDue: (entry: OutboxEntry) => boolean): NumberedMutation[] {
  const batch: NumberedMutation[] = [];
  let characters = 0;
  for (const entry of store.outbox) {
    if (entry.state !== "unsent") continue;
    if (!isDue(entry)) break;
    const { id, number, at, seen, epoch, basis, choice } = entry;
    const mutation = entry.isReverted ? { name: WITHDRAWAL, object: entry.mutation.object } : entry.mutation;
    batch.push({ id, number, mutation, at, seen, epoch, basis, choice });
    characters += JSON.stringify(mutation).length;
    if (batch.length === MAX_PUSH_MUTATIONS || characters > MAX_PUSH_CHARACTERS) break;
  }
  return batch;
}

function recordResults(store: LocalStore, { results }: PushReply): Draft {
  const refusals = new Map(results.map(({ id, refusal }) => [id, refusal]));
  const draft = { putEntries: [] as OutboxEntry[], dropEntries: [] as number[] };
  for (const entry of store.outbox.filter(({ id }) => refusals.has(id))) {
    const refusal = refusals.get(entry.id);
    if (entry.isReverted && refusal) draft.dropEntries.push(entry.position);
    else if (entry.isReverted) draft.putEntries.push({ ...entry, state: "refused", refusal: tooLate() });
    else draft.putEntries.push(refusal ? { ...entry, state: "refused", refusal } : { ...entry, state: "stored" });
  }
  return draft;
}

function tooLate(): OutboxEntry["refusal"] {
  return {
    code: "too_late",
    reason: say("It had reached the server before it was reverted, and stands. Correct it by hand."),
  };
}

/**
 * The server counts differently, as after a restore. Every entry goes again, under numbers that follow the server's.
 * The ids stay, so what the server does have is not applied twice.
 */
function renumber(store: LocalStore, applied: number): Draft {
  const putEntries = store.entries.map((entry, index) => ({ ...asUnsent(entry), number: applied + 1 + index }));
  return { putEntries, state: { nextNumber: applied + 1 + putEntries.length } };
}
