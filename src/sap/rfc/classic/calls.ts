import { messageOf } from "../../../base/problem.ts";
import type { AbapRecord, FunctionDescription } from "../../abap/types.ts";
import { parametersOf } from "../../abap/values.ts";
import { AbapException, type AbapMessage, SystemFailure } from "../../errors.ts";
import { field, joinFields, TAG, textField } from "./fields.ts";
import { completeTables, Message } from "./message.ts";
import { readParameters, writeParameters } from "./parameters.ts";

/** The release of the RFC library that we speak like. */
export const RELEASE = "754";

const VARIABLE_TAGS = [0, 1, 2, 3].map((index) => TAG.messageVariable + index);

export function callHead(name: string): Buffer[] {
  return [field(TAG.request), textField(TAG.callRelease, RELEASE), textField(TAG.function, name)];
}

/** `lead` are fields that go before the call. */
export function writeRequest(description: FunctionDescription, input: unknown, lead: Buffer[] = []): Buffer {
  return joinFields([
    ...lead,
    ...callHead(description.name),
    field(TAG.parameters),
    ...parametersOf(description, "reply").map(({ name }) => textField(TAG.wanted, name)),
    ...writeParameters(description, "request", input, { tableIds: true }),
  ]);
}

/** The function's outputs, or what it failed with. */
export function readReply(description: FunctionDescription, reply: Message, request: Buffer): AbapRecord {
  const failure = failureIn(reply);
  if (failure) throw failure;
  completeTables(reply, new Message(request));
  return readParameters(description, "reply", reply);
}

/** Only a reply that says it has succeeded counts as a success. */
export function failureIn(reply: Message, hasOwnStatus = false): AbapException | SystemFailure | undefined {
  const [exception, key, text] = [TAG.exception, TAG.errorKey, TAG.errorText].map((tag) => reply.text(tag));
  const abapMessage = abapMessageIn(reply);
  if (exception && !key) return new AbapException(exception, abapMessage);
  const code = reply.bytes(TAG.returnCode);
  const hasSucceeded = code ? code.every((byte) => byte === 0) : hasOwnStatus || reply.bytes(TAG.success) !== undefined;
  if (reply.functionName !== undefined)
    return new SystemFailure(`The function calls back to ${reply.functionName}. Callbacks are not supported.`);
  if (hasSucceeded && key === undefined && text === undefined) return undefined;
  const reason = text || abapMessage?.text || key || "The call failed, and the reply does not say why.";
  return new SystemFailure(reason, key || undefined, abapMessage);
}

/** Newer kernels send no text, so it is made of what they do send. */
function abapMessageIn(reply: Message): AbapMessage | undefined {
  const [type = "", area, number = ""] = [TAG.messageType, TAG.messageClass, TAG.messageNumber].map((tag) =>
    reply.text(tag),
  );
  if (!area) return undefined;
  const variables = VARIABLE_TAGS.map((tag) => reply.text(tag) ?? "");
  const parts = `${type}${number}(${area}) ${variables.filter(Boolean).join(" ")}`.trimEnd();
  const text = reply.text(TAG.errorText) || reply.text(TAG.messageText) || parts;
  return { type, class: area, number, variables, text };
}

/** Anything but an AbapException is a SYSTEM_FAILURE for the caller. */
export function writeFailure(error: unknown): Buffer {
  const fields = [field(TAG.reply)];
  const add = (tag: number, text: string | undefined) => text && fields.push(textField(tag, text));
  const message = error instanceof AbapException || error instanceof SystemFailure ? error.abapMessage : undefined;
  add(TAG.messageClass, message?.class);
  add(TAG.messageType, message?.type);
  add(TAG.messageNumber, message?.number ?? (error instanceof AbapException ? "000" : undefined));
  for (const [index, tag] of VARIABLE_TAGS.entries()) add(tag, message?.variables[index]);
  if (error instanceof AbapException) {
    add(TAG.exception, error.key);
    add(TAG.messageText, message?.text);
  } else {
    if (error instanceof SystemFailure && error.key !== "SYSTEM_FAILURE") add(TAG.errorKey, error.key);
    add(TAG.errorText, messageOf(error) || "The function failed.");
  }
  return joinFields(fields);
}
