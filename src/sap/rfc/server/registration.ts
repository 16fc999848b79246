import { setTimeout as sleep } from "node:timers/promises";
import { CommunicationError, SystemFailure } from "../../errors.ts";
import { writeFailure } from "../classic/calls.ts";
import { reasonOf } from "../classic/driver.ts";
import { field, joinFields, TAG, uint32 } from "../classic/fields.ts";
import {
  AT,
  type Conversation,
  conversationOf,
  header,
  receiveMessage,
  receiveStep,
  STEP,
  sendAndHandOver,
  sendPieces,
} from "../classic/frames.ts";
import { greet, ROLE } from "../classic/handshake.ts";
import type { Line } from "../classic/line.ts";
import { type Caller, callerIn } from "../classic/logon.ts";
import { Message } from "../classic/message.ts";
import { endsConversation, type Responder } from "../classic/responder.ts";
import { dial } from "../classic/route.ts";
import type { LogonParameters } from "../driver.ts";
import { programFrame, statusFrame } from "./registration-frames.ts";

/** What a registration takes from its server. */
export interface Host {
  responder: Responder<unknown>;
  checkLogon(caller: Caller): boolean | Promise<boolean>;
  createState(caller: Caller): unknown;
  onError(error: unknown): void;
}

const HANDSHAKE_MS = 10_000;
const FIRST_DELAY_MS = 1000;
const LEAST_DELAY_MS = 10;
const USUAL_MAX_DELAY_SECONDS = 60;

/** One connection to the gateway, over which one caller at a time is served. It is made again whenever it is lost. */
export class Registration {
  /** Resolves after the first try, whatever came of it. */
  readonly tried: Promise<void>;
  readonly #ended: Promise<void>;
  readonly #stopping = new AbortController();
  readonly #forced = new AbortController();
  readonly #abandoned = new Promise((resolve) => this.#forced.signal.addEventListener("abort", resolve));
  #line: Line | undefined;
  #isAnswering = false;
  #failures = 0;

  constructor(
    private readonly parameters: LogonParameters,
    private readonly host: Host,
  ) {
    let hasTried = (): void => {};
    this.tried = new Promise((resolve) => {
      hasTried = resolve;
    });
    this.#ended = this.#keepRegistered(hasTried).finally(hasTried);
  }

  get isRegistered(): boolean {
    return this.#line?.isOpen === true;
  }

  /** Without `force`, a call that is running gets to finish and to answer. */
  async stop(force: boolean): Promise<void> {
    this.#stopping.abort();
    if (force) {
      this.#forced.abort(new SystemFailure("The server was stopped."));
      this.#line?.cut();
    } else if (!this.#isAnswering) this.#signOff();
    await Promise.race([this.#ended, this.#abandoned]);
  }

  #signOff(): void {
    this.#line?.send(statusFrame(STEP.stopListening));
    this.#line?.close();
  }

  async #keepRegistered(hasTried: () => void): Promise<void> {
    const { signal } = this.#stopping;
    const { gwhost, gwserv, program_id, max_reconnect_delay = USUAL_MAX_DELAY_SECONDS } = this.parameters;
    const longestDelay = Math.max(Number(max_reconnect_delay) * 1000, LEAST_DELAY_MS);
    while (!signal.aborted) {
      const since = Date.now();
      try {
        const line = await this.#register();
        hasTried();
        await this.#listen(line);
      } catch (cause) {
        const hint = this.#line ? " If this repeats at once, check the gateway's reginfo." : "";
        // A stop has closed the line, and a last reply may still be on its way.
        if (signal.aborted) return this.#line?.close();
        this.#line?.cut();
        this.#line = undefined;
        const message = `${program_id} is not registered at ${gwhost}:${gwserv}: ${reasonOf(cause)}${hint}`;
        this.host.onError(new CommunicationError(message, false, { cause }));
        hasTried();
        // A gateway refuses a program by hanging up, so only a registration that lasted counts as a success.
        if (Date.now() - since > longestDelay) this.#failures = 0;
        await sleep(Math.min(FIRST_DELAY_MS * 2 ** this.#failures++, longestDelay), null, { signal }).catch(() => {});
      }
    }
  }

  async #register(): Promise<Line> {
    const { gwhost = "", gwserv = "", program_id = "", saprouter } = this.parameters;
    const limit = new AbortController();
    const giveUp = (): void => limit.abort(new Error("The gateway does not answer."));
    const timer = setTimeout(giveUp, HANDSHAKE_MS);
    this.#stopping.signal.addEventListener("abort", giveUp);
    try {
      const line = await dial({ host: gwhost, service: gwserv }, saprouter, limit.signal);
      await line
        .until(limit.signal, () => greet(line, ROLE.registeredProgram, program_id))
        .catch((error) => {
          line.cut();
          throw error;
        });
      line.send(programFrame(program_id));
      this.#line = line;
      return line;
    } finally {
      clearTimeout(timer);
      this.#stopping.signal.removeEventListener("abort", giveUp);
    }
  }

  async #listen(line: Line): Promise<void> {
    while (!this.#stopping.signal.aborted) {
      line.send(statusFrame(STEP.listen));
      let frame = await receiveStep(line);
      while (frame[AT.step] !== STEP.accept) frame = await receiveStep(line);
      const conversation = { ...conversationOf(frame, 7), index: 1 };
      await this.#converse(line, conversation);
      line.send(statusFrame(STEP.done, conversation));
      this.#failures = 0;
    }
    this.#signOff();
  }

  async #converse(line: Line, conversation: Conversation): Promise<void> {
    const { responder, checkLogon, createState, onError } = this.host;
    let session: { caller: Caller; state: unknown } | undefined;
    for (;;) {
      const { message } = await receiveMessage(line);
      if (!message || !line.isOpen) return;
      this.#isAnswering = true;
      let reply: Buffer;
      let goesOn = this.parameters.stateful === "1";
      try {
        const request = new Message(message);
        if (!session) {
          const caller = callerIn(request);
          if (!(await checkLogon(caller)))
            throw new SystemFailure(`${caller.user} of ${caller.systemId} ${caller.client} may not call this server.`);
          session = { caller, state: createState(caller) };
        }
        const context = { ...session, signal: this.#forced.signal, hangUp: () => line.cut() };
        const parameters = await responder.answer(request, context);
        reply = joinFields([field(TAG.reply), field(TAG.returnCode, uint32(0)), ...parameters]);
      } catch (error) {
        reply = writeFailure(error);
        if (endsConversation(error)) {
          goesOn = false;
          onError(error);
        }
      }
      goesOn &&= !this.#stopping.signal.aborted;
      await (goesOn ? sendAndHandOver : sendPieces)(line, conversation, reply).finally(() => {
        this.#isAnswering = false;
      });
      if (!goesOn || this.#stopping.signal.aborted) return line.send(header(STEP.deallocate, conversation));
    }
  }
}
