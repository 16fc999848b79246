import type { Draft, KeptDraft } from "../../../api/studio.ts";
import { messageOf, Problem } from "../../../base/problem.ts";
import { api } from "../../ui/api.ts";
import { Observable } from "../../ui/observable.ts";
import { noteFailure } from "../../ui/session.ts";
import { readStored, writeStored } from "../use-stored.ts";

const PATH = "/api/studio/draft";
const PAUSE_MS = 300;
const RETRY_MS = 3000;

export interface Keeping extends KeptDraft {
  isSent: boolean;
  /** Why it is only in this browser. */
  error?: string;
  /** What another window has put on the server meanwhile. */
  rival?: KeptDraft;
}

/** Keeps a draft on the server. Until it is there, the browser's storage holds it. */
export class DraftKeeper {
  readonly state: Observable<Keeping>;
  readonly #key: string;
  #timer: number | undefined;
  #isSending = false;

  constructor(user: string, kept: KeptDraft) {
    this.#key = `walkdown.studio.draft.${user}`;
    const unsent = readStored<KeptDraft>(this.#key);
    this.state = new Observable<Keeping>({ ...(unsent ?? kept), isSent: !unsent });
  }

  /** Sends what an earlier visit could not. The function that it gives leaves the rest to the next visit. */
  start = (): (() => void) => {
    void this.#send();
    return () => {
      clearTimeout(this.#timer);
      void this.#send(false);
    };
  };

  store(draft: Draft | null, version = this.state.get().version): void {
    this.state.set({ version, draft, isSent: false });
    this.#sendIn(PAUSE_MS);
    writeStored(this.#key, { version, draft });
  }

  #sendIn(milliseconds: number): void {
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#send(), milliseconds);
  }

  async #send(retries = true): Promise<void> {
    const { draft, version, isSent } = this.state.get();
    if (isSent || this.#isSending) return;
    this.#isSending = true;
    try {
      const kept = await api<KeptDraft>("PUT", PATH, { draft, version });
      const latest = this.state.get().draft;
      if (latest !== draft) return this.store(latest, kept.version);
      this.state.set({ draft, version: kept.version, isSent: true });
      // Another tab may have stored a draft of its own.
      if (JSON.stringify(readStored(this.#key)) === JSON.stringify({ version, draft }))
        writeStored(this.#key, undefined);
    } catch (error) {
      noteFailure(error);
      const isRivalled = error instanceof Problem && error.code === "wrong_status";
      const rival = isRivalled && (await api<KeptDraft>("GET", PATH).catch(() => undefined));
      this.state.set({ ...this.state.get(), error: messageOf(error), ...(rival && { rival }) });
      if (!rival && retries) this.#sendIn(RETRY_MS);
    } finally {
      this.#isSending = false;
    }
  }
}
