import type { Stats } from "node:fs";
import { mkdir, readdir, rename, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { v7 as newId } from "uuid";
import type { LogMessage } from "../api/hub.ts";
import { codeOf } from "../base/problem.ts";
import type { InterfaceDefinition, Schedule, Watch } from "../hub/definitions.ts";
import { hubMessage } from "../hub/log.ts";
import { toPayload } from "../hub/payload/parse.ts";
import { onlyOnce } from "../hub/receipts.ts";
import { takesIdocs } from "../hub/sap/idoc/interfaces.ts";
import { storeIdocFile } from "../hub/sap/idoc/receive.ts";
import type { Hub } from "../hub/setup.ts";
import { expand } from "../hub/steps/template.ts";
import { submitOne } from "../hub/submit.ts";
import { hashOf, storeFile } from "../repository/files.ts";
import { MAX_FILE_BYTES, readAnyFile } from "./input.ts";

const TICK_MS = 500;
const UNFINISHED = /^[.~]|\.(tmp|part|partial|crdownload|filepart)$/i;
export const TAKEN = ".taken";
const DONE = "done";
const UUID_LENGTH = 36;
const USER = "walkdown";

/** Makes messages from watched folders and from schedules. Each has a key, so several servers make it once. */
export class Feeds {
  readonly #stopping = new AbortController();
  /** By folder and name: how a file looked at the last look, and since when. */
  readonly #seen = new Map<Watch, Map<string, { look: string; since: number }>>();
  /** By interface. */
  readonly #lastTimes = new Map<string, string>();
  readonly #failing = new Set<string>();
  #running: Promise<void> | undefined;

  constructor(
    private readonly hub: Hub,
    private readonly directory: string,
    private readonly onError: (error: unknown, place: string) => void,
  ) {}

  start(): void {
    const fed = [...this.hub.definition.interfaces.values()].filter(({ watch, schedule }) => watch || schedule);
    if (fed.length > 0) this.#running = this.#run(fed);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#running;
  }

  async #run(fed: InterfaceDefinition[]): Promise<void> {
    const { signal } = this.#stopping;
    while (!signal.aborted) {
      for (const each of fed) {
        const { name, watch, schedule } = each;
        if (watch) await this.#tryTo(`${name}: ${watch.folder}`, () => this.#look(each, watch));
        if (schedule) await this.#tryTo(`${name}: its schedule`, () => this.#keep(each, schedule));
      }
      await sleep(TICK_MS, undefined, { signal }).catch(() => {});
    }
  }

  /** A lasting failure is told once. */
  async #tryTo(place: string, work: () => Promise<void>): Promise<void> {
    try {
      await work();
      this.#failing.delete(place);
    } catch (error) {
      if (!this.#failing.has(place)) this.onError(error, place);
      this.#failing.add(place);
    }
  }

  /** Only the latest time is made up for, after a pause. */
  async #keep(definition: InterfaceDefinition, schedule: Schedule): Promise<void> {
    const at = schedule.latest(new Date())?.toISOString();
    if (!at || at === this.#lastTimes.get(definition.name)) return;
    await this.#submit(definition, `schedule ${at}`, { at, day: at.slice(0, 10) });
    this.#lastTimes.set(definition.name, at);
  }

  /** Renaming claims a file and gives it its key, so neither a crash nor a newer file of its name can lose or repeat it. */
  async #look(definition: InterfaceDefinition, watch: Watch): Promise<void> {
    const folder = resolve(this.directory, expand(watch.folder, this.hub.variables));
    for (const part of [TAKEN, DONE]) await mkdir(join(folder, part), { recursive: true });
    for (const name of await this.#completeFiles(folder, watch))
      await rename(join(folder, name), join(folder, TAKEN, `${newId()} ${name}`)).catch(unlessGone);
    for (const taken of (await readdir(join(folder, TAKEN))).sort())
      await this.#tryTo(join(folder, TAKEN, taken), () => this.#take(definition, folder, taken).catch(unlessGone));
  }

  async #take(definition: InterfaceDefinition, folder: string, taken: string): Promise<void> {
    const [key, name] = [taken.slice(0, UUID_LENGTH), taken.slice(UUID_LENGTH + 1)];
    const path = join(folder, TAKEN, taken);
    const { size } = await stat(path);
    const id =
      size > MAX_FILE_BYTES
        ? await this.#submit(definition, `file ${key}`, { name, size }, tooLarge(name))
        : await this.#submitFile(definition, key, name, await readAnyFile(path));
    await rename(path, join(folder, DONE, `${id} ${name}`));
  }

  async #submitFile(definition: InterfaceDefinition, key: string, name: string, bytes: Buffer): Promise<number> {
    if (takesIdocs(this.hub.definition, definition.name))
      return storeIdocFile(this.hub, name, bytes, { user: USER, key });
    await storeFile(this.hub.database, bytes);
    return this.#submit(definition, `file ${key}`, { name, size: bytes.length, storedFile: hashOf(bytes) });
  }

  /** Those that have not changed for a while, oldest first. */
  async #completeFiles(folder: string, watch: Watch): Promise<string[]> {
    const { matches, settle } = watch;
    // Made anew, so that a file which another server has taken is forgotten.
    const [before, now] = [this.#seen.get(watch), new Map<string, { look: string; since: number }>()];
    const complete: { name: string; stats: Stats }[] = [];
    for (const name of (await readdir(folder)).sort().filter((each) => !UNFINISHED.test(each) && matches(each))) {
      const stats = await stat(join(folder, name)).catch(unlessGone);
      if (!stats?.isFile()) continue;
      const look = `${stats.ino} ${stats.size} ${stats.mtimeMs}`;
      const seen = before?.get(name);
      if (seen?.look !== look) now.set(name, { look, since: performance.now() });
      else if (performance.now() - seen.since < settle) now.set(name, seen);
      else complete.push({ name, stats });
    }
    this.#seen.set(watch, now);
    return complete.sort((a, b) => a.stats.mtimeMs - b.stats.mtimeMs).map(({ name }) => name);
  }

  async #submit(definition: InterfaceDefinition, key: string, content: object, refusal?: LogMessage): Promise<number> {
    const { hub } = this;
    const message = { definition, payload: toPayload(content), user: USER, refusal };
    const result = await hub.database.write((tx) =>
      onlyOnce(tx, `${definition.name} feed`, key, () => submitOne(hub, tx, message)),
    );
    return ("stored" in result ? result.stored : result.repeated).id;
  }
}

function tooLarge(name: string): LogMessage {
  const remedy = `It is in ${DONE}/. Split it, or use "walkdown import", and acknowledge this message.`;
  return hubMessage("E", "refused", `${name} has more than ${MAX_FILE_BYTES / 1e6} MB, and was not read. ${remedy}`);
}

/** Another server has taken it. */
function unlessGone(error: unknown): undefined {
  if (codeOf(error) !== "ENOENT" && codeOf(error instanceof Error && error.cause) !== "ENOENT") throw error;
  return undefined;
}
