/** Enough of a secret to know it by, where a quotation has cut off the rest. */
const TELLING_LENGTH = 12;

/** Takes secrets out of text that will be stored or shown, since a target may quote what it was sent. */
export function conceal(text: string, secrets: Iterable<string>): string {
  let rest = text;
  for (const secret of [...secrets].filter(Boolean)) {
    const start = secret.slice(0, TELLING_LENGTH);
    const [before = "", ...found] = rest.replaceAll(secret, "[token]").split(start);
    const after = found.map((part) => part.slice(sharedLength(part, secret.slice(start.length))));
    rest = [before, ...after].join("[token]");
  }
  return rest;
}

function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}
