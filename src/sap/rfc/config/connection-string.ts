import { Problem } from "../../../base/problem.ts";

/** Reads `name="value" name=value …`. Within quotes, two quotes stand for one. A fault never quotes the text. */
export function parseConnectionString(text: string): [string, string][] {
  const pair = /\s*(\w+)=(?:"((?:[^"]|"")*)"|([^\s"]*))(?=\s|$)/y;
  const entries: [string, string][] = [];
  const end = text.trimEnd().length;
  while (pair.lastIndex < end) {
    const [, name, quoted, bare = ""] = pair.exec(text) ?? [];
    if (name === undefined) throw malformed(entries.at(-1)?.[0]);
    entries.push([name, quoted?.replaceAll('""', '"') ?? bare]);
  }
  return entries;
}

function malformed(previous: string | undefined): Problem {
  const place = previous === undefined ? "at its start" : `after "${previous}"`;
  return new Problem(
    "invalid_value",
    `The connection string needs name="value" ${place}. Put a value that has a space in quotes.`,
  );
}
