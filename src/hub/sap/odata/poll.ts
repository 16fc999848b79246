import { createHash } from "node:crypto";
import { fromStored } from "../../../base/json.ts";
import { messageOf, Problem } from "../../../base/problem.ts";
import { ODataClient } from "../../../sap/odata/client.ts";
import type { Entity } from "../../../sap/odata/entities.ts";
import { storableText, type Transaction } from "../../../store/session.ts";
import { alertOfPoll } from "../../alerts.ts";
import type { StepPlace } from "../../config/compilation.ts";
import type { InterfaceDefinition } from "../../definitions.ts";
import { hubMessage } from "../../log.ts";
import { toPayload } from "../../payload/parse.ts";
import type { Hub } from "../../setup.ts";
import { expand } from "../../steps/template.ts";
import { submit } from "../../submit.ts";
import { messagesOf } from "../failures.ts";
import { mapTexts, type SapSystem, systemOf } from "../system.ts";
import { Changes } from "./changes.ts";
import { isDue, OutOfTurn, Turn } from "./poll-state.ts";
import type { PollSource } from "./schema.ts";

const REQUEST_TIMEOUT_MS = 60_000;
/** A single failure is usually over before anybody has read of it. */
const FAILURES_BEFORE_ALERT = 3;

export interface Poll {
  source: PollSource;
  system: SapSystem;
}

export type PolledInterface = InterfaceDefinition & { poll: Poll };

export function compilePoll(source: PollSource, place: StepPlace): Poll {
  const auth = place.destination?.auth;
  if (auth && "userToken" in auth)
    throw new Problem("invalid_value", "A poll acts for no user. Give it a destination with a logon of its own.");
  return { source, system: systemOf(place) };
}

/** Polls if it is time and no other server is at it. Resolves to the number of messages made, if it has polled. */
export async function pollIfDue(
  hub: Hub,
  definition: PolledInterface,
  signal?: AbortSignal,
): Promise<number | undefined> {
  const source = mapTexts(definition.poll.source, (text) => expand(text, hub.variables));
  const { service, set, changed, filter, select, expand: links, every } = source;
  const query = JSON.stringify({ service, set, changed, filter, select, links });
  const turn = await Turn.take(hub, definition.name, query, (state) => isDue(state, query, every));
  if (!turn) return undefined;
  try {
    const options = { signal, timeout: REQUEST_TIMEOUT_MS };
    const changes = new Changes(
      await ODataClient.open(definition.poll.system.ownHttp(), service, options),
      source,
      options,
    );
    const newest = await changes.newest();
    let made = 0;
    for await (const entities of changes.since(fromStored(turn.state.watermark)))
      made += await turn.write((tx) => makeMessages(hub, tx, definition, changes, entities));
    await turn.end({ watermark: JSON.stringify(newest), succeeded_at: Date.now(), failures: 0, error: null });
    return made;
  } catch (error) {
    if (error instanceof OutOfTurn) return undefined;
    if (signal?.aborted) return void (await turn.end({ tried_at: 0 }));
    await noteFailure(hub, definition, turn, error);
    throw error;
  }
}

/** A message is stored together with the note of what it holds, so neither a crash nor a second reading repeats it. */
async function makeMessages(
  hub: Hub,
  tx: Transaction,
  definition: PolledInterface,
  changes: Changes,
  entities: Entity[],
): Promise<number> {
  const read = entities.map((entity) => {
    const payload = toPayload(entity);
    return {
      entity,
      payload,
      note: { interface: definition.name, entity: hash(changes.keyOf(entity)), content: hash(payload.text) },
    };
  });
  if (read.length === 0) return 0;
  const notes = await tx.db
    .selectFrom("sap_polled")
    .select(["entity", "content"])
    .where("interface", "=", definition.name)
    .where(
      tx.oneOf(
        "entity",
        read.map(({ note }) => note.entity),
      ),
    )
    .execute();
  const known = new Map(notes.map(({ entity, content }) => [entity, content]));
  const changed = read.filter(({ note }) => known.get(note.entity) !== note.content);
  if (changed.length === 0) return 0;

  const tail = "on conflict (interface, entity) do update set content = excluded.content";
  await tx.insertMany(
    "sap_polled",
    changed.map(({ note }) => note),
    tail,
  );
  const payloads = definition.poll.source.together
    ? [toPayload(changed.map(({ entity }) => entity))]
    : changed.map(({ payload }) => payload);
  return (
    await submit(
      hub,
      tx,
      payloads.map((payload) => ({ definition, payload, user: "walkdown" })),
    )
  ).length;
}

async function noteFailure(hub: Hub, definition: PolledInterface, turn: Turn, error: unknown): Promise<void> {
  const failures = turn.state.failures + 1;
  const messages = error instanceof Problem ? messagesOf(error) : [hubMessage("E", "thrown", messageOf(error))];
  await turn.end({ failures, error: storableText(messageOf(error)) }, async (tx) => {
    if (failures === FAILURES_BEFORE_ALERT) await alertOfPoll(hub, tx, definition, messages);
  });
}

function hash(text: string): string {
  return createHash("sha256").update(text).digest("base64url").slice(0, 22);
}
