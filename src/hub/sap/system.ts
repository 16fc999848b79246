import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { getOrCreate, isRecord } from "../../base/collections.ts";
import { codeOf, messageOf, Problem } from "../../base/problem.ts";
import { type TlsOptions, toHttpUrl } from "../../sap/http/connections.ts";
import { SapHttp, type SapHttpOptions } from "../../sap/http/transport.ts";
import type { Compilation, StepPlace, Surroundings } from "../config/compilation.ts";
import type { DestinationSource } from "../config/destination-schema.ts";
import { hubMessage } from "../log.ts";
import { NotBegun, type RemoteScope } from "../steps/step.ts";
import { expand, hasPlaceholders } from "../steps/template.ts";

const MOST_SESSIONS = 200;
/** A step's own time limit comes first. */
const STEP_TIMEOUT_MS = 86_400_000;

type Place = Pick<Surroundings, "variables" | "directory">;

/** A destination's HTTP side. Its settings are read at each use, so a renewed certificate needs no restart. */
export class SapSystem {
  /** By their settings, logon included: no user gets another's cookies. The last was used most recently. */
  readonly #sessions = new Map<string, SapHttp>();

  constructor(
    private readonly source: DestinationSource,
    private readonly place: Place,
  ) {}

  /** The transport for a step, signed in as the acting user where the destination says so. */
  async http(scope: RemoteScope, auth = this.source.auth): Promise<SapHttp> {
    const bearer = auth && "userToken" in auth ? await scope.userToken(auth.userToken) : undefined;
    try {
      const options = httpOptionsOf({ ...this.source, auth: bearer === undefined ? auth : undefined }, this.place);
      return this.#session(bearer === undefined ? options : { ...options, auth: { bearer } });
    } catch (error) {
      throw new NotBegun(hubMessage("E", "configuration", messageOf(error)));
    }
  }

  /** The transport for work that no user has caused. */
  ownHttp(): SapHttp {
    return this.#session(httpOptionsOf(this.source, this.place));
  }

  close(): void {
    for (const session of this.#sessions.values()) session.close();
    this.#sessions.clear();
  }

  #session(options: SapHttpOptions): SapHttp {
    const key = JSON.stringify(options);
    const session = this.#sessions.get(key) ?? new SapHttp({ ...options, timeout: STEP_TIMEOUT_MS });
    this.#sessions.delete(key);
    this.#sessions.set(key, session);
    // Not closed, since a call may be under way. Its connections end when they are idle.
    const [oldest = ""] = this.#sessions.keys();
    if (this.#sessions.size > MOST_SESSIONS) this.#sessions.delete(oldest);
    return session;
  }
}

const systems = new WeakMap<Compilation, Map<DestinationSource, SapSystem>>();

/** The system that all steps of a destination share. Throws where the interface has no destination with an address. */
export function systemOf({ compilation, destination }: Omit<StepPlace, "path">): SapSystem {
  if (destination?.url === undefined)
    throw new Problem("invalid_value", 'This needs a "destination" on its interface, and that a "url".');
  if (!destination.url.includes("{")) toHttpUrl(destination.url);
  const known = systems.get(compilation) ?? new Map<DestinationSource, SapSystem>();
  systems.set(compilation, known);
  return getOrCreate(known, destination, () => {
    const system = new SapSystem(destination, compilation.surroundings);
    compilation.closers.push(async () => system.close());
    return system;
  });
}

/** A destination with its variables filled and its files read. Headers with placeholders are left to http steps. */
export function httpOptionsOf(source: DestinationSource, { variables, directory }: Place): SapHttpOptions {
  const headers = Object.fromEntries(Object.entries(source.headers ?? {}).filter(([, text]) => !hasPlaceholders(text)));
  const { url = "", client, language, auth, tls } = source;
  if (auth && "userToken" in auth)
    throw new Problem("invalid_value", "This destination acts for a user, and here there is none.");
  const filled = mapTexts({ url, client, language, auth, headers, tls }, (text) => expand(text, variables));
  return { ...filled, tls: filled.tls && readTls(filled.tls, directory) };
}

export function mapTexts<T>(settings: T, change: (text: string) => string): T {
  if (typeof settings === "string") return change(settings) as T;
  if (Array.isArray(settings)) return settings.map((inner) => mapTexts(inner, change)) as T;
  if (!isRecord(settings)) return settings;
  return Object.fromEntries(Object.entries(settings).map(([name, inner]) => [name, mapTexts(inner, change)])) as T;
}

function readTls(source: NonNullable<DestinationSource["tls"]>, directory: string): TlsOptions {
  const read = (setting: string, path: string): Buffer => {
    try {
      return readFileSync(resolve(directory, path));
    } catch (error) {
      // Without the path: a key that lost its first line would be quoted.
      throw new Problem("invalid_file", `The file that "tls.${setting}" names cannot be read: ${codeOf(error)}.`);
    }
  };
  const pem = (setting: "certificate" | "key" | "ca"): string | undefined => {
    const text = source[setting];
    if (!text) return undefined;
    return text.includes("-----BEGIN") ? text : read(setting, text).toString();
  };
  const pfx = source.pfx ? read("pfx", source.pfx) : undefined;
  return { certificate: pem("certificate"), key: pem("key"), ca: pem("ca"), pfx, passphrase: source.passphrase };
}
