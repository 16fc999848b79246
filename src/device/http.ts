import { isRecord } from "../base/collections.ts";
import { isProblemCode, Problem } from "../base/problem.ts";
import type { Transport } from "./protocol.ts";

/** A half-open connection never fails by itself. */
const TIMEOUT_MS = 60_000;

export interface ServerAddress {
  url: string;
  /** An API token. Without one, a browser sends its session cookie. */
  token?: string | undefined;
}

/** Calls the server's API and turns every failure into a `Problem`. */
export async function request<T>(server: ServerAddress, method: string, path: string, body?: unknown): Promise<T> {
  const headers = new Headers();
  if (server.token) headers.set("authorization", `Bearer ${server.token}`);
  if (body !== undefined) headers.set("content-type", "application/json");
  const init = { method, headers, body: JSON.stringify(body), signal: AbortSignal.timeout(TIMEOUT_MS) };

  let response: Response;
  let content: unknown;
  try {
    response = await fetch(`${server.url.replace(/\/+$/, "")}${path}`, init);
    // A guest network's sign-in page or a proxy's error page fails here too.
    content = response.status === 204 ? undefined : await response.json();
  } catch (cause) {
    throw new Problem("unreachable", `The server at ${server.url} cannot be reached.`, { cause });
  }
  if (response.ok) return content as T;
  if (isRecord(content) && isProblemCode(content.code)) throw new Problem(content.code, String(content.detail));
  throw new Problem("unavailable", `The server answered with status ${response.status}.`);
}

export function httpTransport(server: ServerAddress): Transport {
  return {
    pull({ device, cursor, limit }) {
      const query = new URLSearchParams({ device, limit: String(limit), ...(cursor && { cursor }) });
      return request(server, "GET", `/api/sync/pull?${query}`);
    },
    push: (mutations) => request(server, "POST", "/api/sync/push", mutations),
  };
}
