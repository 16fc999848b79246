import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import type { MessageDetail } from "../../api/hub.ts";
import { fromStored } from "../../base/json.ts";
import { codeOf, messageOf, Problem } from "../../base/problem.ts";
import { writeDurably } from "../../store/files.ts";

const FORMAT = "walkdown-hub-archive";
const VERSION = 1;
const FILE_NAME = /^messages-(\d+)-(\d+)-[\w-]+\.jsonl\.gz$/;

/** One line of an archive file. */
export interface ArchivedMessage extends Omit<MessageDetail, "payload" | "mapped" | "actions"> {
  /** As JSON text, exactly as stored. */
  payloadText: string;
  mappedText: string | null;
  /** The rows of its multi-index tables. */
  lines: Record<string, string>[];
  trace: number | null;
  workItems: { title: string; text: string; createdAt: string; decision: unknown }[];
}

/** Writes gzipped JSON Lines after a header line. The ids in the name let a reader skip files. */
export async function writeArchive(folder: string, messages: ArchivedMessage[]): Promise<string> {
  const archivedAt = new Date().toISOString();
  const lines = [{ format: FORMAT, version: VERSION, archivedAt, messages: messages.length }, ...messages];
  const content = await promisify(gzip)(`${lines.map((line) => JSON.stringify(line)).join("\n")}\n`);
  const path = join(
    folder,
    `messages-${messages[0]?.id}-${messages.at(-1)?.id}-${archivedAt.replace(/[:.]/g, "-")}.jsonl.gz`,
  );
  if (!(await writeDurably(path, content, 0o600))) throw new Problem("already_exists", `${path} already exists.`);
  return path;
}

export async function readArchive(path: string): Promise<ArchivedMessage[]> {
  try {
    const [first = "", ...lines] = (await promisify(gunzip)(await readFile(path))).toString().trimEnd().split("\n");
    const header = fromStored<{ format?: string; version?: number; messages?: number }>(first);
    if (header.format !== FORMAT) throw new Error("it has no archive header");
    if (header.version !== VERSION) throw new Error(`it has version ${header.version}, which needs a newer Walkdown`);
    if (header.messages !== lines.length)
      throw new Error(`it should hold ${header.messages} messages, but has ${lines.length}`);
    return lines.map((line) => fromStored<ArchivedMessage>(line));
  } catch (cause) {
    throw new Problem("invalid_file", `${path} cannot be read as an archive: ${messageOf(cause)}.`, { cause });
  }
}

/** The archive files at a path, which may be one file or a folder. With `id`, only those that may hold that message. */
export async function archiveFiles(path: string, id?: number): Promise<string[]> {
  try {
    if ((await stat(path)).isFile()) return [path];
  } catch (error) {
    if (codeOf(error) === "ENOENT") return [];
    throw error;
  }
  return (await readdir(path))
    .flatMap((name) => {
      const [, first, last] = FILE_NAME.exec(name) ?? [];
      const fits = first !== undefined && (id === undefined || (Number(first) <= id && id <= Number(last)));
      return fits ? [{ name, first: Number(first) }] : [];
    })
    .sort((a, b) => a.first - b.first)
    .map(({ name }) => join(path, name));
}
