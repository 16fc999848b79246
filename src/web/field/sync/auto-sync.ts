import type { Page } from "../../../base/collections.ts";
import { messageOf, Problem } from "../../../base/problem.ts";
import type { Device } from "../../../device/device.ts";
import { api } from "../../ui/api.ts";
import { Observable } from "../../ui/observable.ts";
import { noteFailure } from "../../ui/session.ts";
import { openDialogs } from "../editors/dialog.tsx";
import { inContext } from "../field-context.ts";
import { EventStream } from "./event-stream.ts";
import { PushService } from "./push-service.ts";

const POLL_MS = 5000;
/** With a live stream, polling only covers a hint that was lost. */
const SLOW_POLL_MS = 60_000;
/** Gathers a quick run of taps into one push. */
const AFTER_EDIT_MS = 300;

export interface SyncStatus {
  /** How the last try ended. */
  state: "starting" | "online" | "offline" | "failed";
  error?: string;
  lastSyncAt?: number | undefined;
}

/** Does by itself what the device's mode allows: after each edit, on a hint from the server, and by polling. */
export class AutoSync {
  readonly status = new Observable<SyncStatus>({ state: "starting" });
  /** What went wrong with pushes or files, though entries get through. */
  readonly trouble = new Observable<{ pushes?: string | undefined; files?: string | undefined }>({});
  /** The open conflicts that this user has a part in. */
  readonly conflicts = new Observable(0);
  readonly pushes: PushService;
  readonly #stream = new EventStream((event) => this.#onEvent(event));
  readonly #exchange = coalesced(() => this.#byMode());
  readonly #takePushes = coalesced(() => this.#aside("pushes", () => this.pushes.take()));
  readonly #transferFiles = coalesced(() => this.#aside("files", () => this.device.files.transfer()));
  #timer: number | undefined;
  #conflictsCountedAt: number | undefined;
  #isStopped = true;
  /** The last turn fetched nothing, for the sake of an open dialog. */
  #isPutOff = false;

  constructor(private readonly device: Device) {
    this.pushes = new PushService(device);
  }

  /** Returns the function that stops it. */
  start(): () => void {
    this.#isStopped = false;
    const listening = new AbortController();
    const { signal } = listening;
    addEventListener("online", this.poll, { signal });
    addEventListener("offline", this.poll, { signal });
    // A browser allows few connections to one server, and every tab would hold one.
    document.addEventListener("visibilitychange", () => (document.hidden ? this.#stream.close() : this.poll()), {
      signal,
    });
    let { mode } = this.device;
    const unsubscribe = this.device.subscribe((cause) => {
      if (cause === "entry" || mode !== this.device.mode) this.#schedule(AFTER_EDIT_MS);
      mode = this.device.mode;
    });
    const stopWatching = openDialogs.subscribe(() => this.#isPutOff && this.#schedule(AFTER_EDIT_MS));
    void this.poll();
    return () => {
      stopWatching();
      this.#isStopped = true;
      listening.abort();
      unsubscribe();
      this.#stream.close();
      clearTimeout(this.#timer);
    };
  }

  readonly poll = async (): Promise<void> => {
    await this.#exchange();
    if (this.device.ready && !this.#isStopped && !this.#isPutOff) void this.#takePushes();
  };

  /** Sends and fetches everything, in any mode. */
  readonly now = (): Promise<void> => this.byUser(() => this.device.sync({ files: false })).catch(() => {});

  /** Runs an exchange that the user has asked for, and shows how it ended. */
  async byUser(exchange: () => Promise<void>): Promise<void> {
    try {
      await exchange();
    } catch (error) {
      noteFailure(error);
      const state = error instanceof Problem && error.code === "unreachable" ? "offline" : "failed";
      this.status.set({ state, error: messageOf(error), lastSyncAt: this.status.get().lastSyncAt });
      throw error;
    }
    this.status.set({ state: "online", lastSyncAt: Date.now() });
    void this.#transferFiles();
    if (this.pushes.isOwed) void this.#takePushes();
    if (this.#conflictsCountedAt !== this.device.version) void this.countConflicts();
  }

  /** Finishing a package is the word to send it, in manual mode too. It goes as soon as there is a network. */
  handIn(id: string): void {
    if (this.device.mode === "manual") this.byUser(() => this.device.sendObject(id, { files: false })).catch(() => {});
  }

  async countConflicts(): Promise<void> {
    const { device } = this;
    const { version } = device;
    const page = await api<Page<unknown>>(
      "GET",
      inContext(device, "/api/conflicts", { user: device.actor.user }),
    ).catch(() => undefined);
    if (!page) return;
    this.#conflictsCountedAt = version;
    this.conflicts.set(page.items.length);
  }

  async #byMode(): Promise<void> {
    const { device } = this;
    clearTimeout(this.#timer);
    this.#isPutOff = openDialogs.get() > 0;
    const options = { files: false, fetch: !this.#isPutOff };
    const hasWork = options.fetch || (device.mode === "automatic" && device.unsent().length > 0);
    if (hasWork && (device.mode !== "offline" || !device.ready)) {
      const exchange = (): Promise<void> =>
        device.mode === "automatic" ? device.sync(options) : device.update(options);
      await this.byUser(() => exchange().catch((error: unknown) => this.#leaveLostContext(error).then(exchange))).catch(
        () => {},
      );
    }
    const isOnline = this.status.get().state === "online";
    const mayListen =
      (isOnline || device.mode === "offline") &&
      this.pushes.settings.get().isOn &&
      !document.hidden &&
      !this.#isStopped;
    if (mayListen) this.#stream.open(inContext(device, "/api/sync/events"));
    else this.#stream.close();
    const isBehind = isOnline && device.mode === "automatic" && device.unsent().length > 0;
    const isQuiet =
      this.#stream.isLive && !this.#isPutOff && !this.pushes.isOwed && device.files.pending().length === 0;
    this.#schedule(isBehind ? 0 : isQuiet ? SLOW_POLL_MS : POLL_MS);
  }

  /** A user who has lost the context that they chose falls back on their first. Any other failure is thrown on. */
  async #leaveLostContext(error: unknown): Promise<void> {
    if (!(error instanceof Problem && error.code === "no_context" && this.device.choice.context)) throw error;
    await this.device.choose({});
  }

  #onEvent(event: string): void {
    if (event === "content") void this.#exchange();
    else if (event !== "heartbeat") void this.poll();
  }

  /** Without a network these fail too, which the status says already. */
  async #aside(part: "pushes" | "files", work: () => Promise<void>): Promise<void> {
    const error = await work().then(
      () => undefined,
      (cause: unknown) => (cause instanceof Problem && cause.code === "unreachable" ? undefined : messageOf(cause)),
    );
    if (error !== this.trouble.get()[part]) this.trouble.set({ ...this.trouble.get(), [part]: error });
    if (part === "pushes" && this.pushes.isOwed) this.#schedule(POLL_MS);
  }

  #schedule(delay: number): void {
    clearTimeout(this.#timer);
    if (this.#isStopped) return;
    // A page that nobody looks at spares the battery, unless it has work to send.
    this.#timer = window.setTimeout(() => {
      const { device } = this;
      if (!document.hidden || !device.ready || device.unsent().length + device.files.pending().length > 0)
        void this.poll();
    }, delay);
  }
}

/** Runs `work` one at a time. Any number of calls during a run lead to one more. */
function coalesced(work: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | undefined;
  let isAskedAgain = false;
  async function run(): Promise<void> {
    do {
      isAskedAgain = false;
      await work();
    } while (isAskedAgain);
  }
  return () => {
    isAskedAgain = true;
    running ??= run().finally(() => {
      running = undefined;
    });
    return running;
  };
}
