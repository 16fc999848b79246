/** Names are the same with or without the prefix, and in any case, as file names on Windows are. */
export function templateKey(name: string): string {
  return name
    .trim()
    .replace(/\.xamlx?$/i, "")
    .replace(/^UBIK/i, "")
    .toLowerCase();
}
