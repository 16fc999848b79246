import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import { own } from "../../../base/collections.ts";
import { LogonError } from "../../errors.ts";
import type { ConnectionAttributes, LogonParameters } from "../driver.ts";
import { failureIn, RELEASE } from "./calls.ts";
import { field, joinFields, LOGON_MARK, TAG, textField, uint32 } from "./fields.ts";
import { UNICODE } from "./frames.ts";
import { PROGRAM } from "./handshake.ts";
import type { Message } from "./message.ts";

/** Who is calling, as the caller states it. */
export interface Caller {
  user: string;
  client: string;
  language: string;
  systemId: string;
  host: string;
  program: string;
}

/** What a client says of itself. Each call of a unit repeats it. */
export interface Origin {
  session: Buffer;
  address: string;
  host: string;
  program: string;
}

/** The wire takes SAP's one-character key. */
const LANGUAGE_KEYS: Record<string, string> = Object.fromEntries(
  (
    "AF:a AR:A BG:W CA:c CS:C DA:K DE:D EL:G EN:E ES:S ET:9 FI:U FR:F HE:B HR:6 HU:H ID:i IS:b IT:I JA:J KO:3 LT:X " +
    "LV:Y MS:7 NL:N NO:O PL:L PT:P RO:4 RU:R SH:d SK:Q SL:5 SR:0 SV:V TH:2 TR:T UK:8 ZF:M ZH:1"
  )
    .split(" ")
    .map((pair) => pair.split(":")),
);

const SCRAMBLE_KEY = Buffer.from(
  "f0ed53b83244f1f876c67959fd4f13a2c15195ec5483c234774943a27de26596" +
    "5e5398789a17a33cd383a8b829fbdca555d702778413acddf9b83116610e6dfa",
  "hex",
);

/** The byte order and character size of the sender. These are copied from traffic, and not understood in full. */
export const FORMAT = {
  logon: "0301010101010000",
  refusal: "0101010101010000",
  client: "0301010504010003",
  system: "0101010504010003",
};

export function preamble(format: string, protocol = 0x0e0b): Buffer[] {
  return [
    field(TAG.format, Buffer.from(format, "hex")),
    field(TAG.protocol, uint32(protocol)),
    field(TAG.capabilities, Buffer.from("04010003000a0200000023", "hex")),
  ];
}

export function narrowField(tag: number, text: string): Buffer {
  return field(tag, Buffer.from(text, "latin1"));
}

/** Its own inverse, with the seed sent alongside: it hides the password from a glance, and from nothing more. */
function scramble(seedBytes: Buffer, text: Uint8Array): Buffer {
  const seed = seedBytes.readUInt32LE() & 0xffff;
  const start = (seed >> 5) ^ (seed << 1) ^ seed;
  return Buffer.from(text.map((byte, n) => byte ^ SCRAMBLE_KEY.readUInt8((start + n) & 63) ^ ((seed * n - 1) * n)));
}

export function newOrigin(address: string): Origin {
  return { session: randomBytes(16), address, host: hostname(), program: PROGRAM };
}

/** The fields that say who logs on. They are checked before anything is dialled. */
export function credentials({ client = "", user = "", passwd = "", lang = "E" }: LogonParameters): Buffer[] {
  const language = lang.length === 1 ? lang : own(LANGUAGE_KEYS, lang);
  if (!language) throw new LogonError(`The language "${lang}" is not known. Give SAP's one-character key.`);
  if (/[\u0100-\uffff]/.test(user + passwd))
    throw new LogonError("Classic RFC takes only Latin-1 characters in the user's name and password.");
  const seed = randomBytes(4);
  return [
    narrowField(TAG.client, client),
    narrowField(TAG.user, user),
    field(TAG.password, Buffer.concat([seed, scramble(seed, Buffer.from(passwd, "latin1"))])),
    narrowField(TAG.language, language),
  ];
}

/** A logon is a call of RFCPING that carries credentials. */
export function writeLogon(origin: Origin, credentialFields: Buffer[]): Buffer {
  return joinFields([
    LOGON_MARK,
    ...preamble(FORMAT.logon),
    field(TAG.session, origin.session),
    ...credentialFields,
    field(TAG.logon, Buffer.of(1)),
    narrowField(TAG.address, origin.address),
    narrowField(TAG.partnerType, "E"),
    narrowField(TAG.release, RELEASE),
    narrowField(TAG.kernel, RELEASE),
    narrowField(TAG.host, origin.host),
    narrowField(TAG.destination, "<unknown>"),
    narrowField(TAG.program, origin.program),
    field(TAG.request),
    narrowField(TAG.callRelease, RELEASE),
    narrowField(TAG.function, "RFCPING"),
  ]);
}

/** Some releases tell the outcome by a status of the logon's own, with or without that of its call. */
export function logonFailureIn(welcome: Message): LogonError | undefined {
  const status = welcome.bytes(TAG.logonStatus)?.[0];
  const cause = failureIn(welcome, status !== undefined);
  if (cause) return new LogonError(cause.message, { cause });
  return status ? new LogonError(`SAP refuses the logon with status ${status}.`) : undefined;
}

/** What leads each call of a unit, from our logon and the system's reply to it. */
export function unitCallLead(origin: Origin, welcome: Pick<Message, "text">): Buffer[] {
  return [
    ...preamble(FORMAT.client, 0x0e09),
    field(TAG.session, origin.session),
    textField(TAG.address, origin.address),
    textField(TAG.partnerType, "E"),
    textField(TAG.release, RELEASE),
    textField(TAG.kernel, (welcome.text(TAG.kernel) ?? "").padEnd(4) + (welcome.text(TAG.serverAddress) ?? "")),
    textField(TAG.host, origin.host),
    textField(TAG.destination, welcome.text(TAG.destination) ?? "<unknown>"),
    textField(TAG.program, origin.program),
  ];
}

export function attributesIn(welcome: Message): ConnectionAttributes {
  const language = welcome.text(TAG.loggedOnLanguage);
  return {
    systemId: welcome.text(TAG.systemId),
    partnerHost: welcome.text(TAG.serverHost) ?? welcome.text(TAG.host),
    systemNumber: welcome.text(TAG.systemNumber),
    client: welcome.text(TAG.loggedOnClient),
    user: welcome.text(TAG.loggedOnUser),
    language,
    isoLanguage: Object.keys(LANGUAGE_KEYS).find((code) => LANGUAGE_KEYS[code] === language),
    release: welcome.text(TAG.release),
    kernelRelease: welcome.text(TAG.kernel),
    codePage: UNICODE,
  };
}

export function callerIn(request: Message): Caller {
  const text = (tag: number): string => request.text(tag) ?? "";
  return {
    user: text(TAG.user).toUpperCase(),
    client: text(TAG.client),
    language: text(TAG.language),
    systemId: text(TAG.systemOfCaller),
    host: text(TAG.host),
    program: text(TAG.program),
  };
}

export function passwordIn(logon: Message): string {
  const value = logon.bytes(TAG.password);
  return value && value.length >= 4 ? scramble(value, value.subarray(4)).toString("latin1") : "";
}
