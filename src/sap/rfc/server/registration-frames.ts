import { hostname } from "node:os";
import { atLeast } from "../classic/damage.ts";
import { uint32 } from "../classic/fields.ts";
import { AT, type Conversation, HEADER, header, patched } from "../classic/frames.ts";

const NAMES = { length: 512, program: 128, end: 192 };

/** Stands in for a conversation while there is none. */
const NO_CONVERSATION: Conversation = { id: "H0000001", index: 0xffff, protocol: 7 };

/** Follows the greeting, which has room for only the start of the program's id. */
export function programFrame(programId: string): Buffer {
  const names = { 0: `${hostname().slice(0, NAMES.program - 1)}\0`, [NAMES.program]: `${programId}\0` };
  return patched(Buffer.alloc(NAMES.length, " "), names);
}

export function programIdIn(frame: Buffer): string {
  const text = atLeast(NAMES.length, frame, "A registration").toString("latin1", NAMES.program, NAMES.end);
  return text.replace(/\0.*/s, "");
}

/** Tells the gateway that the program listens, is done with a conversation, or stops listening. */
export function statusFrame(step: number, conversation = NO_CONVERSATION): Buffer {
  return header(step, conversation, { [AT.info]: [1], [AT.detail]: uint32(HEADER) });
}
