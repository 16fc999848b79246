import { v5 as deriveId } from "uuid";
import { Problem } from "../../../base/problem.ts";
import { HttpError } from "../../../sap/http/reply.ts";
import type { Repeatable } from "../../../sap/odata/repeatability.ts";
import { ODataError } from "../../../sap/odata/replies.ts";
import { formatDuration } from "../../config/duration.ts";
import { DoNotRepeat, type RemoteScope } from "../../steps/step.ts";
import { logMessages, mayHaveActed } from "../failures.ts";
import { type Attempt, latestAttempt, storeAttempt, wasRuledOut } from "./attempts.ts";
import type { ODataSource } from "./schema.ts";

/** A service that `ignores` the headers is still sent them. One that `refuses` them is not. */
type Support = "unknown" | "accepts" | "ignores" | "refuses";

/** Gateway reports these after it has made the write: it could not store its answer, or no longer has it. */
const [NOT_SET_UP, OUTDATED] = ["/IWBEP/CM_COS/001", "/IWBEP/CM_COS/005"];
/** In answer to a repeat, these may mean that the first try is still running. */
const MAYBE_BUSY = [408, 409, 423, 425, 429];

/** Sends one step's writes so that none has its effect twice. It trusts SAP to drop a repeat only with reason. */
export class Repeats {
  #support: Support;
  readonly #remembered: number;

  constructor({ repeatable, remembered }: ODataSource) {
    this.#support = repeatable === undefined ? "unknown" : repeatable ? "accepts" : "refuses";
    this.#remembered = remembered;
  }

  get areDropped(): boolean {
    return this.#support === "accepts";
  }

  async write<T>(scope: RemoteScope, send: (repeatable?: Repeatable) => Promise<T>): Promise<T> {
    const latest = await latestAttempt(scope);
    const isCleared = !latest || latest.ending === "refused" || (await wasRuledOut(scope, latest));
    const mayBePosted = !isCleared && (latest.ending === "unclear" || scope.progress.unanswered === true);
    const danger = mayBePosted && this.#dangerOfRepeating(latest);
    if (danger) {
      scope.log.error({ class: "ODATA", number: 1, text: `An earlier try may have been posted, and SAP ${danger}.` });
      throw new DoNotRepeat();
    }
    // A try without the headers needs the mark of doubt, which keeps a crash from repeating it.
    if (this.#support === "refuses" && scope.progress.inDoubt) return send();

    const attempt = this.#attemptAfter(scope, latest);
    await storeAttempt(scope, attempt);
    let said: string | undefined;
    try {
      const firstSent = new Date(attempt.first_sent);
      const result = await send({ id: attempt.request_id, firstSent, onResult: (word) => (said = word) });
      this.#learn(scope, said === "accepted" ? "accepts" : "ignores");
      return result;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      if (said === "unsupported" || codesOf(error).includes(NOT_SET_UP)) this.#learn(scope, "refuses");
      else if (said === "accepted") this.#learn(scope, "accepts");
      const ending = endingOf(error, said, mayBePosted);
      if (ending) await storeAttempt(scope, { ...attempt, ending });
      if (ending === "unclear") {
        logMessages(scope, error);
        throw new DoNotRepeat();
      }
      if (said === "unsupported" && scope.progress.inDoubt && !mayHaveActed(error)) return send();
      throw error;
    }
  }

  #dangerOfRepeating(attempt: Attempt): string | undefined {
    if (attempt.ending === "unclear") return "has not said whether it was";
    if (this.#isForgotten(attempt)) return `remembers a request for only ${formatDuration(this.#remembered)}`;
    return this.#support === "ignores" || this.#support === "refuses" ? "does not drop a repeat" : undefined;
  }

  #isForgotten({ first_sent }: Attempt): boolean {
    return Date.now() - first_sent > this.#remembered;
  }

  /** An attempt goes on until it has an ending, since SAP would answer its id the same way for ever. */
  #attemptAfter({ row, key }: RemoteScope, latest: Attempt | undefined): Attempt {
    if (latest?.ending === null)
      return { ...latest, last_run: row.runs, ...(this.#isForgotten(latest) && { first_sent: Date.now() }) };
    const attempt = (latest?.attempt ?? 0) + 1;
    return {
      message_id: row.id,
      step_key: key,
      attempt,
      request_id: latest ? deriveId(`attempt ${attempt}`, key) : key,
      first_sent: Date.now(),
      last_run: row.runs,
      ending: null,
    };
  }

  #learn(scope: RemoteScope, support: Support): void {
    if (this.#support === "refuses") return;
    if (this.areDropped && support !== "accepts") {
      const text = "SAP has not accepted the repeatability headers. From now on a lost reply stops its message.";
      scope.log.warning({ class: "ODATA", number: 2, text });
    }
    this.#support = support;
  }
}

/** "refused" only where SAP's answer shows that no try under this id was posted, or ever will be. */
function endingOf(error: Problem, said: string | undefined, mayBePosted: boolean): Attempt["ending"] {
  if (codesOf(error).some((code) => code === NOT_SET_UP || code === OUTDATED)) return "unclear";
  const status = error instanceof ODataError || error instanceof HttpError ? error.httpStatus : undefined;
  if (status === undefined) return null;
  if (said !== "accepted" && said !== "rejected") return said === "unsupported" && mayBePosted ? "unclear" : null;
  // A rejection speaks of this try alone. An accepted answer is the one that SAP has recorded for them all.
  const hidesEarlierTry = mayBePosted && (said === "rejected" || MAYBE_BUSY.includes(status));
  return status >= 400 && status < 500 && !hidesEarlierTry ? "refused" : "unclear";
}

function codesOf(error: Problem): string[] {
  return error instanceof ODataError ? error.messages.map((each) => `${each.class}/${each.number}`) : [];
}
