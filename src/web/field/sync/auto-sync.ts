import { messageOf, Problem } from "../../../base/problem.ts";
import type { Device } from "../../../device/device.ts";
import { Observable } from "../../ui/observable.ts";
import { noteFailure } from "../../ui/session.ts";

const POLL_MS = 5000;
const RETRY_MS = 10_000;
/** Gathers a quick run of taps into one push. */
const AFTER_EDIT_MS = 300;

export interface SyncStatus {
  /** How the last try ended. */
  state: "starting" | "online" | "offline" | "failed";
  error?: string;
  lastSyncAt?: number | undefined;
}

/** Syncs after each edit, when the network or the page comes back, and every few seconds in between. */
export class AutoSync {
  readonly status = new Observable<SyncStatus>({ state: "starting" });
  #timer: number | undefined;
  #running: Promise<void> | undefined;
  #isAskedAgain = false;
  #isStopped = true;

  constructor(private readonly device: Device) {}

  /** Returns the function that stops it. */
  start(): () => void {
    this.#isStopped = false;
    const listening = new AbortController();
    const { signal } = listening;
    addEventListener("online", this.now, { signal });
    addEventListener("offline", this.now, { signal });
    document.addEventListener("visibilitychange", () => document.hidden || this.now(), { signal });
    const unsubscribe = this.device.subscribe((cause) => {
      if (cause === "entry") this.#schedule(AFTER_EDIT_MS);
    });
    void this.now();

    return () => {
      this.#isStopped = true;
      listening.abort();
      unsubscribe();
      clearTimeout(this.#timer);
    };
  }

  readonly now = (): Promise<void> => {
    if (this.#running) this.#isAskedAgain = true;
    this.#running ??= this.#sync();
    return this.#running;
  };

  async #sync(): Promise<void> {
    clearTimeout(this.#timer);
    try {
      await this.device.sync();
      this.status.set({ state: "online", lastSyncAt: Date.now() });
    } catch (error) {
      noteFailure(error);
      const state = error instanceof Problem && error.code === "unreachable" ? "offline" : "failed";
      this.status.set({ state, error: messageOf(error), lastSyncAt: this.status.get().lastSyncAt });
    }
    const isOnline = this.status.get().state === "online";
    const isBehind = this.#isAskedAgain || (isOnline && this.device.unsent().length > 0);
    this.#running = undefined;
    this.#isAskedAgain = false;
    this.#schedule(isBehind ? 0 : isOnline ? POLL_MS : RETRY_MS);
  }

  #schedule(delay: number): void {
    clearTimeout(this.#timer);
    if (this.#isStopped) return;
    // A page that nobody looks at spares the battery, unless it has work to send.
    this.#timer = window.setTimeout(() => {
      if (!document.hidden || !this.device.ready || this.device.unsent().length > 0) void this.now();
    }, delay);
  }
}
