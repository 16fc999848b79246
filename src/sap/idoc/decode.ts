import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { NOT_WESTERN, UTF8_LETTER } from "../../base/code-pages.ts";
import { IdocError } from "./idoc.ts";

/** What the bytes mark comes first, then UTF-8, `encoding`, an XML declaration, and SAP's Western code page. */
export function decodeIdocText(input: string | Uint8Array, encoding?: string): string {
  if (typeof input === "string") return input.replace(/^\ufeff/, "");
  if (encoding !== undefined && !iconv.encodingExists(encoding))
    throw new IdocError(`There is no encoding "${encoding}".`);
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.length);
  const marked = markedEncoding(bytes);
  if (marked && marked !== "utf-8") return decode(bytes, marked);
  if (isUtf8(bytes)) return bytes.toString().replace(/^\ufeff/, "");

  const named = marked ?? encoding;
  const raw = bytes.toString("latin1");
  const declared = named ?? /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(raw)?.[1];
  if (declared && !/^utf/i.test(declared) && iconv.encodingExists(declared)) return decode(bytes, declared);
  const lines = raw.split("\n");
  if (named || UTF8_LETTER.test(raw)) {
    const damaged = lines.findIndex((line) => !isUtf8(Buffer.from(line, "latin1")));
    throw new IdocError("This is UTF-8, but has a damaged character.", damaged + 1);
  }
  const foreign = lines.findIndex((line) => NOT_WESTERN.test(line));
  if (foreign >= 0) throw new IdocError("This is not UTF-8. Name its encoding, such as windows-1251.", foreign + 1);
  return decode(bytes, "latin1");
}

/** Text that is called Latin-1 often has the euro sign of Windows. */
function decode(bytes: Buffer, encoding: string): string {
  return iconv.decode(bytes, encoding.replace(/^(iso-8859-1|latin1|us-ascii)$/i, "windows-1252"));
}

/** Every form of an IDoc starts with a Latin character, so UTF-16 shows even without a mark. */
function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString("hex", 0, 4);
  if (start.startsWith("efbbbf")) return "utf-8";
  if (start === "fffe0000") return "utf-32le";
  if (/^(fffe|..00)/.test(start)) return "utf-16le";
  return /^(feff|00)/.test(start) ? "utf-16be" : undefined;
}
