import { decodeIdocText } from "./decode.ts";
import { readIdocFlat } from "./flat.ts";
import type { Idoc } from "./idoc.ts";
import { readIdocJson } from "./read-json.ts";
import { readIdocXml } from "./read-xml.ts";
import { applyIdocSchema, type IdocSchema } from "./schema.ts";

export interface ReadIdocOptions {
  /** Cuts flat records into fields. XML and JSON need none. */
  schema?: IdocSchema | undefined;
  /** For bytes that are not Unicode. */
  encoding?: string | undefined;
}

/** Reads XML, with or without a SOAP envelope, a flat file or JSON. Lengths are checked on writing, not here. */
export function readIdocs(input: string | Uint8Array, { schema, encoding }: ReadIdocOptions = {}): Idoc[] {
  const text = decodeIdocText(input, encoding);
  const first = /\S/.exec(text)?.[0];
  if (first === "<") return readIdocXml(text);
  const idocs = first === "[" || first === "{" ? readIdocJson(text) : readIdocFlat(text);
  return schema ? idocs.map((idoc) => applyIdocSchema(idoc, schema)) : idocs;
}
