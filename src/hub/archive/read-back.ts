import type { MessageDetail, MessageFilter } from "../../api/hub.ts";
import { own } from "../../base/collections.ts";
import { fromStored } from "../../base/json.ts";
import type { Principal } from "../../base/principal.ts";
import { Problem } from "../../base/problem.ts";
import { searchForm } from "../payload/indexing.ts";
import { may } from "../rights.ts";
import type { Hub } from "../setup.ts";
import { type ArchivedMessage, archiveFiles, readArchive } from "./files.ts";

/** The archived messages that meet a filter, each once, by reading the files through. */
export async function* searchArchive(path: string, filter: MessageFilter): AsyncGenerator<ArchivedMessage> {
  const seen = new Set<number>();
  for (const file of await archiveFiles(path, filter.ids?.length === 1 ? filter.ids[0] : undefined)) {
    for (const message of await readArchive(file)) {
      if (seen.has(message.id) || !meets(message, filter)) continue;
      seen.add(message.id);
      yield message;
    }
  }
}

/** Looks in the archive for a message that the database no longer has, so that links in old mails keep working. */
export async function orFromArchive<T>(
  hub: Hub,
  principal: Principal,
  id: number,
  stored: Promise<T>,
  convert: (message: ArchivedMessage) => T,
): Promise<T> {
  try {
    return await stored;
  } catch (error) {
    if (!(error instanceof Problem && error.code === "not_found")) throw error;
    for await (const message of searchArchive(hub.archiveFolder, { ids: [id] })) {
      if (may(hub, principal, "display", message.interface)) return convert(message);
    }
    throw error;
  }
}

export function toDetail({ payloadText, mappedText, ...message }: ArchivedMessage): MessageDetail {
  return {
    ...message,
    payload: fromStored(payloadText),
    mapped: fromStored(mappedText ?? "null"),
    actions: [],
    archived: true,
  };
}

function meets(message: ArchivedMessage, filter: MessageFilter): boolean {
  const among = <T>(wanted: T[] | undefined, value: T): boolean => !wanted?.length || wanted.includes(value);
  const created = Date.parse(message.createdAt);
  const text = filter.text?.toLowerCase();
  const fits = (fields: Record<string, string>, [name, wanted]: [string, string]): boolean => {
    const value = own(fields, name);
    const pattern = searchForm(wanted).replace(
      /[^\w*]/gu,
      (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`,
    );
    return value !== undefined && new RegExp(`^${pattern.replace(/\*+/g, ".*")}$`, "su").test(searchForm(value));
  };
  const inLines = Object.entries(filter.fields ?? {}).filter((criterion) => !fits(message.fields, criterion));
  return (
    among(filter.ids, message.id) &&
    among(filter.interface, message.interface) &&
    among(filter.status, message.status) &&
    (["cause", "reference", "subject"] as const).every((name) => !filter[name] || filter[name] === message[name]) &&
    (!filter.from || created >= Date.parse(filter.from)) &&
    (!filter.to || created < Date.parse(filter.to)) &&
    (!text || message.log.some((entry) => entry.text.toLowerCase().includes(text))) &&
    (inLines.length === 0 || message.lines.some((line) => inLines.every((criterion) => fits(line, criterion))))
  );
}
