import { EventEmitter, once } from "node:events";
import { messageOf } from "../../../base/problem.ts";
import type { AbapRecord, FunctionDescription } from "../../abap/types.ts";
import { CommunicationError } from "../../errors.ts";
import { BGRFC_CONFIRM, BGRFC_SHIP, keyOf, packBgrfc } from "../classic/bgrfc.ts";
import { readReply, writeRequest } from "../classic/calls.ts";
import { TAG, textField } from "../classic/fields.ts";
import { AT, type Conversation, header, receiveMessage, receiveStep, relay, STEP } from "../classic/frames.ts";
import { answerGreeting, newConversation, ROLE } from "../classic/handshake.ts";
import { type Line, type Listener, type ListenOptions, listen } from "../classic/line.ts";
import { type Caller, FORMAT, preamble } from "../classic/logon.ts";
import { Message } from "../classic/message.ts";
import { packTrfc, TRFC_CONFIRM, TRFC_SHIP } from "../classic/trfc.ts";
import { packCalls } from "../classic/unit-channel.ts";
import type { Unit, UnitIdentity } from "../driver.ts";
import { programIdIn } from "./registration-frames.ts";

type Call = (description: FunctionDescription, input?: AbapRecord) => Promise<AbapRecord>;

export interface GatewayPeerOptions extends ListenOptions {
  /** Who the calls come from. */
  caller?: Partial<Caller> | undefined;
}

export interface GatewayPeer extends Listener {
  /** A program's id, once for each of its registrations. */
  programs(): string[];
  /** Resolves when the program is registered. */
  registered(programId: string): Promise<void>;
  call(programId: string, description: FunctionDescription, input?: AbapRecord): Promise<AbapRecord>;
  /** Calls in one conversation, for as long as the program keeps that open. */
  converse<T>(programId: string, work: (call: Call) => Promise<T>): Promise<T>;
  submit(programId: string, unit: Unit): Promise<void>;
  /** SAP confirms a TID even when it has `failed`, and will then send it again. */
  confirm(programId: string, unit: UnitIdentity, outcome?: { failed: boolean }): Promise<void>;
}

type Answer = { reply: Buffer; isOpen: boolean };

interface Slot {
  programId: string;
  line: Line;
  isFree: boolean;
  /** Set while a call waits for its answer. */
  waiter?: ((answer: Promise<Answer>) => void) | undefined;
}

const CALLER: Caller = {
  user: "BATCH",
  client: "100",
  language: "E",
  systemId: "WLK",
  host: "standin",
  program: "SAPMSSY1",
};

/** Plays a gateway and the system behind it for registered programs, in tests and demonstrations. */
export async function startGatewayPeer(options: GatewayPeerOptions = {}): Promise<GatewayPeer> {
  const caller = { ...CALLER, ...options.caller };
  const lead = leadOf(caller);
  const slots = new Set<Slot>();
  const changes = new EventEmitter().setMaxListeners(0);
  const slotsOf = (programId: string): Slot[] => [...slots].filter((slot) => slot.programId === programId);

  const listener = await listen(options, async (line) => {
    await answerGreeting(line, ROLE.registeredProgram);
    const slot: Slot = { programId: programIdIn(await line.receive()), line, isFree: false };
    slots.add(slot);
    try {
      await attend(slot, () => changes.emit("change"));
    } finally {
      slots.delete(slot);
      slot.waiter?.(Promise.reject(new Error("The program has gone.")));
      changes.emit("change");
    }
  });

  async function take(programId: string): Promise<Slot> {
    for (;;) {
      if (slotsOf(programId).length === 0)
        throw new CommunicationError(`The program ${programId} is not registered.`, false);
      const slot = slotsOf(programId).find(({ isFree }) => isFree);
      if (slot) return Object.assign(slot, { isFree: false });
      await once(changes, "change");
    }
  }

  async function converse<T>(programId: string, work: (call: Call) => Promise<T>): Promise<T> {
    let open: { slot: Slot; conversation: Conversation } | undefined;
    try {
      return await work(async (description, input = {}) => {
        const request = writeRequest(description, input, open ? [] : lead);
        const { slot, conversation } = open ?? { slot: await take(programId), conversation: newConversation(7) };
        if (!open) slot.line.send(header(STEP.accept, conversation));
        open = undefined;
        const { reply, isOpen } = await ask(slot, conversation, request).catch((cause) => {
          throw new CommunicationError(`No answer from ${programId}: ${messageOf(cause)}`, true, { cause });
        });
        if (isOpen) open = { slot, conversation };
        return readReply(description, new Message(reply), request);
      });
    } finally {
      open?.slot.line.send(header(STEP.deallocate, open.conversation));
    }
  }

  const call: GatewayPeer["call"] = (programId, ...rest) => converse(programId, (send) => send(...rest));
  return {
    ...listener,
    call,
    converse,
    programs: () => [...slots].map(({ programId }) => programId),
    async registered(programId) {
      while (!slotsOf(programId).some(({ line }) => line.isOpen)) await once(changes, "change");
    },
    async submit(programId, given) {
      const unit = packCalls(given, lead);
      if (unit.protocol === "bgrfc") await call(programId, BGRFC_SHIP, packBgrfc(unit, "O"));
      else await call(programId, TRFC_SHIP, packTrfc(unit, caller, "O"));
    },
    async confirm(programId, unit, { failed } = { failed: false }) {
      if (unit.protocol === "trfc")
        await call(programId, TRFC_CONFIRM, { CALLID: { TID: unit.id }, ERRORSTATUS: Number(failed) });
      else if (!failed) await call(programId, BGRFC_CONFIRM, keyOf(unit, "O"));
    },
  };
}

function ask(slot: Slot, conversation: Conversation, request: Buffer): Promise<Answer> {
  if (!slot.line.isOpen) return Promise.reject(new Error("The program has gone."));
  relay(slot.line, conversation, STEP.deliver, request);
  return new Promise((resolve) => {
    slot.waiter = resolve;
  });
}

/** The only reader of a program's line, so that it notices when an idle program leaves. */
async function attend(slot: Slot, onFree: () => void): Promise<void> {
  for (;;) {
    const step = (await slot.line.peek())[AT.step];
    const { waiter } = slot;
    if (waiter) {
      slot.waiter = undefined;
      const answer = receiveAnswer(slot.line, step);
      waiter(answer);
      await answer;
    } else if ((await receiveStep(slot.line))[AT.step] === STEP.listen) {
      slot.isFree = true;
      onFree();
    } else if (step === STEP.stopListening) return;
  }
}

/** An answer in pieces is followed by a step that says whether the conversation goes on. */
async function receiveAnswer(line: Line, firstStep: number | undefined): Promise<Answer> {
  const { message } = await receiveMessage(line);
  if (!message) throw new Error("The program has ended the conversation.");
  const isOpen = firstStep === STEP.sendAndReceive || (await receiveStep(line))[AT.step] === STEP.receive;
  return { reply: message, isOpen };
}

function leadOf(caller: Caller): Buffer[] {
  return [
    ...preamble(FORMAT.system),
    textField(TAG.host, caller.host),
    textField(TAG.program, caller.program),
    textField(TAG.user, caller.user),
    textField(TAG.client, caller.client),
    textField(TAG.systemOfCaller, caller.systemId),
    textField(TAG.language, caller.language),
  ];
}
