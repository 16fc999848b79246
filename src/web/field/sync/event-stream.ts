import { HEARTBEAT_MS } from "../../../api/field.ts";

/** A proxy that blocks or holds back the stream will do so again. */
const AFTER_REFUSAL_MS = 60_000;

/** The server's hints that there is news. While it is not live, polling takes its place. */
export class EventStream {
  /** It has delivered something lately, so silence means that nothing has happened. */
  isLive = false;
  #source: EventSource | undefined;
  #silence: number | undefined;
  #notBefore = 0;

  /** `onEvent` also gets "lost" when a live stream ends. */
  constructor(private readonly onEvent: (event: string) => void) {}

  open(path: string): void {
    if (this.#source || performance.now() < this.#notBefore) return;
    this.#source = new EventSource(path);
    this.#source.onerror = () => this.#fail();
    this.#source.onmessage = ({ data }: MessageEvent<string>) => {
      this.isLive = true;
      this.#watchSilence();
      this.onEvent(data);
    };
    this.#watchSilence();
  }

  close(): void {
    this.#source?.close();
    this.#source = undefined;
    this.isLive = false;
    clearTimeout(this.#silence);
  }

  #watchSilence(): void {
    clearTimeout(this.#silence);
    this.#silence = window.setTimeout(() => this.#fail(), 2.5 * HEARTBEAT_MS);
  }

  #fail(): void {
    const wasLive = this.isLive;
    this.close();
    // The pause also keeps a stream that ends at once from becoming a loop.
    this.#notBefore = performance.now() + (wasLive ? 2000 : AFTER_REFUSAL_MS);
    if (wasLive) this.onEvent("lost");
  }
}
