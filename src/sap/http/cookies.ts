/** The cookies of one user at one host. SAP ties a CSRF token to its session's, whatever their paths. */
export class CookieJar {
  readonly #values = new Map<string, string>();

  store(setCookies: string[] = []): void {
    for (const line of setCookies) {
      const [, name, value = ""] = /^\s*([^=;\s]+)\s*=([^;]*)/.exec(line) ?? [];
      if (name === undefined) continue;
      if (hasExpired(line)) this.#values.delete(name);
      else this.#values.set(name, value.trim());
    }
  }

  header(): string | undefined {
    return [...this.#values].map(([name, value]) => `${name}=${value}`).join("; ") || undefined;
  }

  clear(): void {
    this.#values.clear();
  }
}

function hasExpired(line: string): boolean {
  const maxAge = /;\s*max-age=(-?\d+)/i.exec(line)?.[1];
  if (maxAge !== undefined) return Number(maxAge) <= 0;
  return Date.parse(/;\s*expires=([^;]*)/i.exec(line)?.[1] ?? "") <= Date.now();
}
