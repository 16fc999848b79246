import { classicDriver } from "../classic/driver.ts";
import { rulesOf } from "../config/destination-options.ts";
import type { ParameterInput } from "../config/parameters.ts";
import { type ConfigurationProvider, Registry, type ShutdownOptions } from "../config/registry.ts";
import type { LogonParameters, RfcDriver } from "../driver.ts";
import { RfcDestination } from "./destination.ts";

export interface DestinationManagerOptions {
  /** Default: classic RFC. */
  driver?: RfcDriver | undefined;
  /** Gets the lines of destinations with `trace=1`. Default: standard error. */
  onTrace?: ((line: string) => void) | undefined;
  /** Gets what has no caller to fail, such as a provider's change that is not valid. Default: a process warning. */
  onError?: ((error: unknown) => void) | undefined;
}

/** Hands out destinations. They are configured by `destination`, `useFile` or `useProvider`, whichever is used first. */
export class DestinationManager {
  readonly #registry: Registry<RfcDestination>;
  readonly #create: (name: string, parameters: LogonParameters) => RfcDestination;

  constructor({ driver = classicDriver, onTrace = console.error, onError }: DestinationManagerOptions = {}) {
    this.#registry = new Registry("destination", rulesOf(driver), onError);
    const find = (name: string): Promise<RfcDestination> => this.get(name);
    this.#create = (name, parameters) => new RfcDestination(name, parameters, { driver, find, trace: onTrace });
  }

  /** The destination for these options, which the option `dest` may name. Equal options share one pool. */
  destination(parameters: ParameterInput): RfcDestination {
    return this.#registry.given(parameters, this.#create);
  }

  /** Default: `sapnwrfc.ini` in the folder RFC_INI, or else in the current one. */
  useFile(path?: string): void {
    this.#registry.useFile(path);
  }

  useProvider(provider: ConfigurationProvider): void {
    this.#registry.useProvider(provider);
  }

  /** The destination that the file or the provider has under this name, or the last that was given it as `dest`. */
  get(name: string): Promise<RfcDestination> {
    return this.#registry.named(name, this.#create);
  }

  async shutdown(options?: ShutdownOptions): Promise<void> {
    await this.#registry.shutdown(options);
    // Work that was finishing may have opened its repository's destination.
    await this.#registry.shutdown(options);
  }
}

/** The manager of this process, so that what its start-up code has configured holds for every module. */
export const rfcDestinations: DestinationManager = new DestinationManager();
