import { randomBytes, randomInt } from "node:crypto";
import { hostname } from "node:os";
import { atLeast, Damaged } from "./damage.ts";
import { uint32 } from "./fields.ts";
import {
  AT,
  type Conversation,
  conversationOf,
  expectStep,
  HEADER,
  header,
  padded,
  patched,
  refusalIn,
  STEP,
  UNICODE,
} from "./frames.ts";
import type { Line } from "./line.ts";

export const PROGRAM = "walkdown";

/** The second byte of a greeting. */
export const ROLE = { client: 0x03, registeredProgram: 0x0b };
export const GREETING = { version: 2, length: 64, codePage: 20, returnCode: 58 };

export function greeting(role: number, address: string, program: string, host = hostname()): Buffer {
  return patched(Buffer.alloc(GREETING.length), {
    0: [GREETING.version, role, ...address.split(".").map(Number)],
    10: program.slice(0, 9),
    [GREETING.codePage]: "1100",
    29: [6],
    30: padded(host, 8) + padded(program, 8) + padded("", 8),
    54: [6, 0xcb, 0xff, 0xff],
  });
}

export async function greet(line: Line, role: number, program: string): Promise<void> {
  line.send(greeting(role, line.localAddress, program));
  const answer = await line.receive();
  if (answer[0] !== GREETING.version || answer.length < GREETING.length)
    throw new Damaged(refusalIn(answer) ?? "The partner is not an SAP gateway.");
  const code = answer.readUInt32BE(GREETING.returnCode);
  if (code !== 0) throw new Damaged(refusalIn(answer) ?? `The gateway refuses the connection with code ${code}.`);
  const codePage = answer.toString("latin1", GREETING.codePage, GREETING.codePage + 4);
  if (codePage !== UNICODE)
    throw new Damaged(`The system has code page ${codePage}. Only ${UNICODE}, little-endian Unicode, is supported.`);
}

/** The gateway's part. */
export async function answerGreeting(line: Line, role: number): Promise<void> {
  const given = atLeast(GREETING.length, await line.receive(), "A greeting");
  if (given[0] !== GREETING.version || given[1] !== role) throw new Damaged("The partner is of another kind.");
  line.send(patched(Buffer.from(given), { [GREETING.codePage]: UNICODE, 29: [0x0f], 55: [0xfb] }));
}

/** Asks the gateway for a conversation with the dispatcher of an application server. */
export async function openConversation(line: Line, host: string, systemNumber: string): Promise<Conversation> {
  await greet(line, ROLE.client, PROGRAM);
  const dispatcher = `sapdp${systemNumber}`;
  const partner = host.slice(0, 127);
  const request = header(
    STEP.initialise,
    { id: padded("", 8), index: 0xffff, protocol: 2 },
    {
      10: [1],
      16: [0xc0],
      21: [4],
      26: [0x01, 0x75],
      [AT.info]: [5],
      [AT.detail]: padded("NWRFC", 8) + padded(partner, 8) + padded(dispatcher, 8),
      72: [0x49, 1, 0, 0, 0, 0],
    },
  );
  const options = patched(Buffer.alloc(0x175), {
    0: padded("NWRFC", 32),
    32: "\x01\x01CPIC",
    42: randomBytes(16).toString("hex").toUpperCase(),
    74: uint32(1, 0xffff_fffe, 0xffff_fffe),
    86: [2],
    105: partner,
    249: padded(PROGRAM, 12),
    309: dispatcher,
  });
  line.send(request, options);
  const conversation = conversationOf(await expectStep(line, STEP.initialise), 2);
  const naming = { 10: [1], 27: [144], [AT.info]: [4], [AT.detail]: padded(partner, 8), 56: uint32(partner.length) };
  line.send(header(STEP.namePartner, conversation, naming), patched(Buffer.alloc(144), { 0: padded(partner, 128) }));
  line.send(header(STEP.allocate, conversation, { [AT.info]: [1] }));
  await expectStep(line, STEP.allocate);
  return conversation;
}

export function newConversation(protocol: 2 | 7): Conversation {
  return { id: String(randomInt(10_000_000, 100_000_000)), index: 1, protocol };
}

/** The gateway's part. */
export async function acceptConversation(line: Line): Promise<Conversation> {
  await answerGreeting(line, ROLE.client);
  const conversation = newConversation(2);
  const request = Buffer.from((await expectStep(line, STEP.initialise)).subarray(0, HEADER));
  line.send(patched(request, { 21: [6], [AT.conversation]: conversation.id, [AT.index]: [0, conversation.index] }));
  await expectStep(line, STEP.namePartner);
  await expectStep(line, STEP.allocate);
  line.send(header(STEP.allocate, conversation, { 16: [1], 21: [2], [AT.info]: [1], 69: UNICODE, 76: [0, 0] }));
  return conversation;
}
