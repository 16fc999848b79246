/** A character that XML 1.0 cannot hold, even as a reference. */
export const NOT_IN_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

export function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}
