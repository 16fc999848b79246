import { fromStored } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { Turns } from "../base/turns.ts";
import { Model } from "../model/model.ts";
import type { Database } from "../store/database.ts";
import type { Session, Transaction } from "../store/session.ts";
import { lockState, readState, type ServerState } from "./state.ts";
import { ContentWriter, type EventListener } from "./writer.ts";

/** The others wait without a connection. Else an import or a dead server's lock would leave none for readers and the hub. */
const WRITERS_AT_THE_LOCK = 2;
const LONGEST_WAIT_SECONDS = 30;

export interface ContentSnapshot {
  session: Session;
  state: ServerState;
  model: Model;
}

/** The stored plant, under its current model release. */
export class Repository {
  #cached: { epoch: string; release: number; model: Model } | undefined;
  readonly #writers = new Turns(WRITERS_AT_THE_LOCK);

  constructor(
    readonly database: Database,
    private readonly listener?: EventListener,
  ) {}

  read<T>(work: (snapshot: ContentSnapshot) => Promise<T>): Promise<T> {
    return this.database.read(async (session) => {
      const state = await readState(session);
      return work({ session, state, model: await this.#modelOf(session, state) });
    });
  }

  /** Undefined until the first release. */
  findModel(): Promise<Model | undefined> {
    return this.database.read(async (session) => {
      const state = await readState(session);
      return state.release > 0 ? this.#modelOf(session, state) : undefined;
    });
  }

  async write<T>(work: (writer: ContentWriter) => Promise<T>): Promise<T> {
    const write = (): Promise<T> => this.database.write((tx) => this.writeIn(tx, work));
    if (this.database.dialect === "sqlite") return write();
    const turn = await this.#writers.runWithin(LONGEST_WAIT_SECONDS * 1000, async () => ({ result: await write() }));
    if (turn) return turn.result;
    throw new Problem("unavailable", `Others have been writing for ${LONGEST_WAIT_SECONDS} seconds. Try again.`);
  }

  /** Writes content as part of a larger transaction. One transaction's writers must follow each other, not nest. */
  async writeIn<T>(tx: Transaction, work: (writer: ContentWriter) => Promise<T>): Promise<T> {
    const state = await lockState(tx);
    const writer = new ContentWriter(tx, await this.#modelOf(tx, state), state, this.listener);
    const result = await work(writer);
    await writer.finish();
    return result;
  }

  async #modelOf(session: Session, { epoch, release }: ServerState): Promise<Model> {
    if (this.#cached?.epoch === epoch && this.#cached.release === release) return this.#cached.model;
    const model = await readRelease(session, release);
    if (!model) throw new Problem("no_model", 'No model has been released yet. Run "walkdown model release".');
    this.#cached = { epoch, release, model };
    return model;
  }
}

export async function readRelease(session: Session, number: number): Promise<Model | undefined> {
  const row = await session.db
    .selectFrom("releases")
    .select("definition")
    .where("number", "=", number)
    .executeTakeFirst();
  return row && new Model(fromStored(row.definition));
}
