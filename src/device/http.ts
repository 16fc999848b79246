import { FILE_PART_BYTES } from "../api/field.ts";
import { isRecord } from "../base/collections.ts";
import { isProblemCode, Problem, Throttled } from "../base/problem.ts";
import { say } from "../base/say.ts";
import { writePosition } from "../model/formats/geo.ts";
import type { FieldServer } from "./field-server.ts";
import type { Transport } from "./protocol.ts";
import { watchSilence } from "./silence.ts";

const USUAL_TIMEOUT_MS = 60_000;
const USUAL_PAUSE_SECONDS = 10;
const LONGEST_PAUSE_SECONDS = 300;

/** A caller who was told to wait is refused here, without the network, until that time has passed. */
const pauses = new Map<string, { refusal: Throttled; until: number }>();

export interface ServerAddress {
  url: string;
  /** An API token. Without one, a browser sends its session cookie. */
  token?: string | undefined;
  /** Milliseconds without a byte from the server after which a request fails. Default: a minute. */
  timeout?: number | undefined;
}

/** Calls the server's API and turns every failure into a `Problem`. */
export async function request<T>(server: ServerAddress, method: string, path: string, body?: unknown): Promise<T> {
  const isBytes = body instanceof Uint8Array;
  const headers =
    body === undefined ? undefined : { "content-type": isBytes ? "application/octet-stream" : "application/json" };
  const init = { method, headers, body: isBytes ? body.slice() : JSON.stringify(body) };
  return call(
    server,
    path,
    init,
    async (response) => (response.status === 204 ? undefined : await response.json()) as T,
  );
}

/** A query string without the parameters that are undefined or empty lists. */
export function queryOf(parameters: object): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined && String(value) !== "");
  return new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
}

export function httpTransport(server: ServerAddress): Transport {
  return {
    pull: (wanted) => request(server, "GET", `/api/sync/pull?${queryOf(wanted)}`),
    push: (mutations) => request(server, "POST", "/api/sync/push", mutations),
  };
}

export function httpFieldServer(server: ServerAddress): FieldServer {
  const checkout = (object: string, choice: object): string =>
    `/api/objects/${encodeURIComponent(object)}/checkout?${queryOf(choice)}`;
  return {
    pushes: ({ position, ...rest }) =>
      request(server, "GET", `/api/sync/pushes?${queryOf({ ...rest, position: position && writePosition(position) })}`),
    upload: ({ hash, size, offset, bytes }) =>
      request(server, "PUT", `/api/files/${hash}?${queryOf({ size, offset })}`, bytes),
    download(object, hash, offset, choice) {
      const headers = { range: `bytes=${offset}-${offset + 4 * FILE_PART_BYTES - 1}` };
      return call(server, `/api/objects/${object}/files/${hash}?${queryOf(choice)}`, { headers }, async (response) => {
        const bytes = new Uint8Array(await response.arrayBuffer());
        const size = response.status === 206 ? Number(response.headers.get("content-range")?.split("/")[1]) : undefined;
        return size === undefined ? { hash, size: bytes.length, offset: 0, bytes } : { hash, size, offset, bytes };
      });
    },
    checkOut: (object, choice) => request(server, "POST", checkout(object, choice)),
    release: (object, choice) => request(server, "DELETE", checkout(object, choice)),
  };
}

async function call<T>(
  server: ServerAddress,
  path: string,
  init: RequestInit,
  read: (response: Response) => Promise<T>,
): Promise<T> {
  const caller = `${server.url} ${server.token}`;
  const pause = pauses.get(caller);
  if (pause && performance.now() < pause.until) throw pause.refusal;
  pauses.delete(caller);
  const headers = new Headers(init.headers);
  if (server.token) headers.set("authorization", `Bearer ${server.token}`);
  let response: Response;
  let content: unknown;
  const silence = watchSilence(server.timeout ?? USUAL_TIMEOUT_MS);
  try {
    const url = `${server.url.replace(/\/+$/, "")}${path}`;
    response = silence.follow(await fetch(url, { ...init, headers, signal: silence.signal }));
    // A guest network's sign-in page or a proxy's error page fails here too.
    if (response.ok) return await read(response);
    content = await (response.status === 429 ? response.json().catch(() => undefined) : response.json());
  } catch (cause) {
    throw new Problem("unreachable", say("The server at {0} cannot be reached.", server.url), { cause });
  } finally {
    silence.stop();
  }
  if (response.status === 429) {
    const seconds = Math.min(Number(response.headers.get("retry-after")) || USUAL_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS);
    const detail =
      isRecord(content) && content.detail
        ? String(content.detail)
        : say("Too many requests. Try again in {0} s.", seconds);
    const refusal = new Throttled(detail, seconds);
    // Wrong passwords concern one name. They must stop neither the sync nor the next user of this phone.
    if (path !== "/api/session") pauses.set(caller, { refusal, until: performance.now() + seconds * 1000 });
    throw refusal;
  }
  if (isRecord(content) && isProblemCode(content.code)) throw new Problem(content.code, String(content.detail));
  throw new Problem("unavailable", say("The server answered with status {0}.", response.status));
}
