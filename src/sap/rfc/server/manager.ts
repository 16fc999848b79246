import { Problem } from "../../../base/problem.ts";
import { type DestinationManager, rfcDestinations } from "../client/manager.ts";
import type { ParameterInput } from "../config/parameters.ts";
import { type ConfigurationProvider, Registry, type ShutdownOptions } from "../config/registry.ts";
import type { LogonParameters } from "../driver.ts";
import { SERVER_RULES } from "./options.ts";
import { RfcServer, type RfcServerOptions } from "./server.ts";

export interface ServerManagerOptions {
  /** Where a server's `repository_destination` is looked up. Default: `rfcDestinations`. */
  destinations?: Pick<DestinationManager, "get"> | undefined;
  /** Gets what has no caller to fail, such as a provider's change that is not valid. Default: a process warning. */
  onError?: ((error: unknown) => void) | undefined;
}

type Create = (name: string, parameters: LogonParameters) => RfcServer;

/** Makes servers. They are configured by `server`, `useFile` or `useProvider`, whichever is used first. */
export class ServerManager {
  readonly #registry: Registry<RfcServer>;

  constructor(private readonly options: ServerManagerOptions = {}) {
    this.#registry = new Registry("server", SERVER_RULES, options.onError);
  }

  /** Those that are not shut down. */
  get servers(): RfcServer[] {
    return this.#registry.entries;
  }

  /** A server with these options, not yet started. */
  server<State = Record<string, unknown>>(parameters: ParameterInput, options: RfcServerOptions<State>): RfcServer {
    const { create, onlyNew } = this.#maker(options);
    return onlyNew(this.#registry.given(parameters, create));
  }

  /** Default: `sapnwrfc.ini` in the folder RFC_INI, or else in the current one. */
  useFile(path?: string): void {
    this.#registry.useFile(path);
  }

  useProvider(provider: ConfigurationProvider): void {
    this.#registry.useProvider(provider);
  }

  /** A server with the options that the file or the provider has under this name, not yet started. */
  async create<State = Record<string, unknown>>(name: string, options: RfcServerOptions<State>): Promise<RfcServer> {
    const { create, onlyNew } = this.#maker(options);
    return onlyNew(await this.#registry.named(name, create));
  }

  async startAll(): Promise<void> {
    await Promise.all(this.servers.map((server) => server.start()));
  }

  async stopAll(options?: ShutdownOptions): Promise<void> {
    await Promise.all(this.servers.map((server) => server.stop(options)));
  }

  shutdown(options?: ShutdownOptions): Promise<void> {
    return this.#registry.shutdown(options);
  }

  /** Handing out a server that exists would drop the new handlers without a word. */
  #maker<State>(options: RfcServerOptions<State>): { create: Create; onlyNew(server: RfcServer): RfcServer } {
    const { destinations = rfcDestinations } = this.options;
    let made: RfcServer | undefined;
    return {
      create(name, parameters) {
        made = RfcServer.create(name, parameters, options, (destination) => destinations.get(destination));
        return made;
      },
      onlyNew(server) {
        if (server === made) return server;
        throw new Problem("already_exists", `The server ${server.name} exists already. Shut it down first.`);
      },
    };
  }
}

/** The manager of this process, so that what its start-up code has configured holds for every module. */
export const rfcServers: ServerManager = new ServerManager();
