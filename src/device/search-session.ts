import type { FoundObject, SearchReply } from "../api/field.ts";
import { messageOf } from "../base/problem.ts";
import { SHOWN_HITS } from "../content/find/search.ts";

const SEARCH_DELAY_MS = 500;

export interface SearchState {
  text: string;
  items: (FoundObject & { quality: number })[];
  total: number;
  perfect: number;
  /** The server's answer is still to come. */
  isAsking: boolean;
  /** Why it did not come. */
  error?: string | undefined;
}

export interface SearchParts {
  onDevice(text: string): SearchReply;
  /** Undefined while the server is not to be asked. */
  server(): ((text: string) => Promise<SearchReply>) | undefined;
  onState(state: SearchState): void;
  /** Go to the one perfect match. */
  onOpen(id: string): void;
  /** The server has found several after all, so the list is due. */
  onSeveral(): void;
}

const NOTHING: SearchState = { text: "", items: [], total: 0, perfect: 0, isAsking: false };

/** One search field: the device answers at once, and the server's perfect matches are merged in when they come. */
export class SearchSession {
  state = NOTHING;
  #round = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** A search costs the server a scan, so one is under way at a time. */
  #asking: Promise<void> = Promise.resolve();

  constructor(private readonly parts: SearchParts) {}

  /** For each key: the server is asked only after half a second without another. */
  delayed(text: string): void {
    const round = this.#begin(text);
    if (this.state.isAsking) this.#timer = setTimeout(() => this.#ask(round), SEARCH_DELAY_MS);
  }

  immediate(text: string, { navigateOnSingleResult = false } = {}): void {
    const round = this.#begin(text);
    const opened = navigateOnSingleResult && this.state.perfect === 1 ? this.state.items[0]?.id : undefined;
    if (opened) this.parts.onOpen(opened);
    if (!this.state.isAsking) return;
    this.#ask(round, ({ items: [first], perfect }) => {
      if (!navigateOnSingleResult) return;
      // With several from the device, the list is on screen and stays.
      const hasList = opened === undefined && this.state.perfect > 1;
      if (perfect === 1 && first && first.id !== opened && !hasList) this.parts.onOpen(first.id);
      else if (perfect > 1 && opened) this.parts.onSeveral();
    });
  }

  /** No answer that is still under way will have an effect. */
  stop(): void {
    clearTimeout(this.#timer);
    this.#round++;
  }

  #begin(text: string): number {
    this.stop();
    const isEmpty = text.replaceAll('"', "").trim() === "";
    this.#set(isEmpty ? { ...NOTHING, text } : { ...this.parts.onDevice(text), text, isAsking: !!this.parts.server() });
    return this.#round;
  }

  #ask(round: number, onReply?: (reply: SearchReply) => void): void {
    this.#asking = this.#asking.then(async () => {
      if (round !== this.#round) return;
      const reply = await this.parts.server()?.(this.state.text).catch(messageOf);
      if (round !== this.#round) return;
      if (typeof reply !== "object") return this.#set({ ...this.state, isAsking: false, error: reply });
      this.#set(merge(this.state, reply));
      onReply?.(reply);
    });
  }

  #set(state: SearchState): void {
    this.state = state;
    this.parts.onState(state);
  }
}

/** The server's go behind the device's perfect matches, so that none of those moves under a finger. */
function merge(state: SearchState, reply: SearchReply): SearchState {
  const [perfect, partial] = [
    state.items.filter(({ quality }) => quality === 100),
    state.items.filter(({ quality }) => quality < 100),
  ];
  const added = reply.items.filter(({ id, quality }) => quality === 100 && !perfect.some((each) => each.id === id));
  const rest = partial.filter(({ id }) => !added.some((each) => each.id === id));
  // Of more than are listed, nobody knows how many both have.
  const count =
    state.perfect > perfect.length
      ? Math.max(state.perfect, reply.perfect)
      : Math.max(state.perfect + added.length, reply.perfect);
  return {
    text: state.text,
    items: [...perfect, ...added, ...rest].slice(0, SHOWN_HITS),
    total: state.total + count - state.perfect - (partial.length - rest.length),
    perfect: count,
    isAsking: false,
  };
}
