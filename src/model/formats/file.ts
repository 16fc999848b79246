import { own } from "../../base/collections.ts";

/** A file value is "HASH/name", where HASH is the SHA-256 of its content in hex. */
export interface FileReference {
  hash: string;
  name: string;
}

export const FILE_HASH = /^[\da-f]{64}$/;
export const DEFAULT_MAX_FILE_MEGABYTES = 50;

const REFERENCE = /^([\da-f]{64})\/([^/\\\p{Cc}\p{Cs}]{1,200})$/u;

/** Only what can run no script, since a file may be opened under the app's own address. */
const MEDIA_TYPES: Record<string, string> = {
  jpg: "image/jpeg",
  jpeg: "image/jpeg",
  png: "image/png",
  gif: "image/gif",
  webp: "image/webp",
  avif: "image/avif",
  pdf: "application/pdf",
};

export function parseFile(value: unknown): FileReference | undefined {
  const [, hash, name] = (typeof value === "string" && REFERENCE.exec(value)) || [];
  return hash && name ? { hash, name } : undefined;
}

/** A name that is too long loses its start, since its ending tells the kind. */
export function writeFile({ hash, name }: FileReference): string {
  return `${hash}/${name.slice(-200).replace(/[/\\\p{Cc}\p{Cs}]/gu, "_") || "file"}`;
}

export function mediaTypeOf(name: string): string {
  return own(MEDIA_TYPES, name.split(".").at(-1)?.toLowerCase() ?? "") ?? "application/octet-stream";
}
