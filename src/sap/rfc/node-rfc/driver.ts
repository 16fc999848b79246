import type { AbapRecord, FunctionDescription } from "../../abap/types.ts";
import { AbapException, CommunicationError } from "../../errors.ts";
import { describeFunction } from "../classic/describe.ts";
import type { ConnectionAttributes, DriverConnection, LogonParameters, RfcDriver } from "../driver.ts";
import { toSapError } from "./errors.ts";
import { fromClient, toClient } from "./values.ts";

/** What is used of node-rfc's `Client`. Its own declarations let `open` and others return nothing, for callbacks. */
export interface NodeRfcClient {
  readonly alive?: boolean;
  readonly connectionInfo?: object;
  open(): unknown;
  close(): unknown;
  call(name: string, parameters: never): Promise<unknown>;
  ping?(): unknown;
  cancel?(): unknown;
  /** Without it, a connection is closed after each use. */
  resetServerContext?(): unknown;
}

export type NodeRfcClientClass = new (parameters: never) => NodeRfcClient;

const ATTRIBUTES: Record<keyof ConnectionAttributes, string> = {
  systemId: "sysId",
  partnerHost: "partnerHost",
  systemNumber: "sysNumber",
  client: "client",
  user: "user",
  language: "language",
  isoLanguage: "isoLanguage",
  release: "partnerRel",
  kernelRelease: "kernelRel",
  codePage: "partnerCodepage",
  conversationId: "cpicConvId",
  programName: "progName",
};

/** Reaches SAP through a class shaped like node-rfc's `Client`, which is the way to SNC. It cannot send units. */
export function nodeRfcDriver(Client: NodeRfcClientClass): RfcDriver {
  return {
    route: "library",
    async open(parameters) {
      try {
        const client = new Client({ ...parameters } as never);
        await client.open();
        return new ClientConnection(client, parameters);
      } catch (error) {
        throw toSapError(error, parameters, false);
      }
    },
  };
}

class ClientConnection implements DriverConnection {
  readonly isStateful = true;
  readonly attributes: ConnectionAttributes;
  readonly #client: NodeRfcClient;
  readonly #parameters: LogonParameters;
  #isLost = false;

  constructor(client: NodeRfcClient, parameters: LogonParameters) {
    this.#client = client;
    this.#parameters = parameters;
    const info: Record<string, unknown> = { ...client.connectionInfo };
    const known = Object.entries(ATTRIBUTES).filter(([, theirs]) => typeof info[theirs] === "string");
    this.attributes = Object.fromEntries(known.map(([ours, theirs]) => [ours, info[theirs]]));
  }

  get isOpen(): boolean {
    return !this.#isLost && this.#client.alive !== false;
  }

  describe(name: string, signal?: AbortSignal): Promise<FunctionDescription> {
    return describeFunction((description, input) => this.call(description, input, signal), name);
  }

  async call(description: FunctionDescription, input: AbapRecord, signal?: AbortSignal): Promise<AbapRecord> {
    const parameters = toClient(description, input);
    return fromClient(
      description,
      await this.#request(() => this.#client.call(description.name, parameters as never), signal),
    );
  }

  async reset(signal?: AbortSignal): Promise<void> {
    if (this.#client.resetServerContext) await this.#request(() => this.#client.resetServerContext?.(), signal);
    else this.#isLost = true;
  }

  async ping(signal?: AbortSignal): Promise<void> {
    const client = this.#client;
    const answer = await this.#request(
      () => (client.ping ? client.ping() : client.call("RFC_PING", {} as never)),
      signal,
    );
    if (answer !== false) return;
    this.#isLost = true;
    throw new CommunicationError("SAP did not answer the ping.", true);
  }

  async close(): Promise<void> {
    this.#isLost = true;
    await quietly(() => this.#client.close());
  }

  async #request(send: () => unknown, signal: AbortSignal | undefined): Promise<unknown> {
    if (!this.isOpen) throw new CommunicationError("The connection is closed.", false);
    const cancel = (): void => {
      this.#isLost = true;
      void quietly(() => this.#client.cancel?.());
    };
    signal?.addEventListener("abort", cancel);
    try {
      return await send();
    } catch (thrown) {
      const error = toSapError(thrown, this.#parameters, true);
      // node-rfc logs on again by itself and looks alive, but a commit would then find an empty context.
      this.#isLost ||= !(error instanceof AbapException);
      throw error;
    } finally {
      signal?.removeEventListener("abort", cancel);
    }
  }
}

/** For giving up a connection, which may be gone already. */
async function quietly(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch {}
}
