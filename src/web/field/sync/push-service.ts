import type { Push } from "../../../api/field.ts";
import type { Device } from "../../../device/device.ts";
import type { PushOutcome } from "../../../device/pushes.ts";
import { Observable } from "../../ui/observable.ts";
import { locate } from "../map/locate.ts";

const STORAGE_KEY = "walkdown.push";

export interface PushSettings {
  isOn: boolean;
  sharesPosition: boolean;
}

/** Takes the server's pushes, and holds what the user has to see or answer of them. */
export class PushService {
  readonly settings = new Observable<PushSettings>({
    isOn: true,
    sharesPosition: false,
    ...JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "{}"),
  });
  readonly notices = new Observable<PushOutcome[]>([]);
  readonly question = new Observable<{ push: Push; answer(send: boolean): void } | undefined>(undefined);
  /** A push has failed, and is waiting to come again. */
  isOwed = false;
  /** The failures that the user has been told of, so that one which repeats is not shown anew. */
  readonly #told = new Map<number, string>();

  constructor(private readonly device: Device) {}

  configure(change: Partial<PushSettings>): void {
    this.settings.set({ ...this.settings.get(), ...change });
    localStorage.setItem(STORAGE_KEY, JSON.stringify(this.settings.get()));
  }

  async take(): Promise<void> {
    const { isOn, sharesPosition } = this.settings.get();
    if (!isOn) return;
    const position = sharesPosition
      ? await locate({ maximumAge: 60_000, timeout: 5000 }).catch(() => undefined)
      : undefined;
    const outcomes = await this.device.takePushes({ position, askToSend: (push) => this.#ask(push) });
    this.isOwed = outcomes.some(({ error }) => error);
    for (const outcome of outcomes.filter(
      ({ push, error }) => error === undefined || this.#told.get(push.id) !== error,
    )) {
      const { push, error } = outcome;
      if (error) this.#told.set(push.id, error);
      else if (push.kind !== "content") this.dismissModeNotices();
      this.dismiss(push.id);
      if (error || push.message || push.object || push.kind !== "content")
        this.notices.set([...this.notices.get(), outcome]);
    }
  }

  dismiss(id: number): void {
    this.notices.set(this.notices.get().filter(({ push }) => push.id !== id));
  }

  /** Those that speak of a mode which no longer holds. */
  dismissModeNotices(): void {
    this.notices.set(this.notices.get().filter(({ push, error }) => push.kind === "content" || error));
  }

  async #ask(push: Push): Promise<boolean> {
    const send = await new Promise<boolean>((answer) => this.question.set({ push, answer }));
    this.question.set(undefined);
    return send;
  }
}
