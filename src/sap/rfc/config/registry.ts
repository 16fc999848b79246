import { createHash } from "node:crypto";
import { join } from "node:path";
import { getOrCreate } from "../../../base/collections.ts";
import { Mutex } from "../../../base/mutex.ts";
import { attempt, messageOf, Problem } from "../../../base/problem.ts";
import type { LogonParameters } from "../driver.ts";
import { IniFile } from "./ini.ts";
import { checkParameters, type OptionRules, type ParameterInput } from "./parameters.ts";

/** Without `parameters`, the provider is asked again. With them, only those change. */
export type ConfigurationEvent =
  { type: "changed"; name: string; parameters?: ParameterInput | undefined } | { type: "deleted"; name: string };

/** Looks parameters up wherever it likes, such as in a directory or a vault. */
export interface ConfigurationProvider {
  parametersFor(name: string): ParameterInput | undefined | Promise<ParameterInput | undefined>;
  /** For a provider that reports changes. The listener resolves when one has taken effect, and never rejects. */
  subscribe?(listener: (event: ConfigurationEvent) => Promise<void>): void;
}

export interface ShutdownOptions {
  /** Aborts what is running instead of waiting for it. */
  force?: boolean | undefined;
}

/** A destination or a server. */
export interface Configurable {
  readonly name: string;
  /** True from the moment that `shutdown` is called. */
  readonly isShutDown: boolean;
  reconfigure(parameters: LogonParameters): void | Promise<void>;
  shutdown(options?: ShutdownOptions): Promise<void>;
}

type Create<Entry> = (name: string, parameters: LogonParameters) => Entry;

const WAYS = { code: "by parameters given in code", file: "by a file", provider: "by a provider" };

/**
 * Destinations or servers, configured in exactly one way: by parameters in code, by a file, or by a provider. The first
 * way used is final, so that later code cannot get around what an administrator has set up at the start.
 */
export class Registry<Entry extends Configurable> {
  readonly #entries = new Map<string, { entry: Entry; parameters: LogonParameters }>();
  /** Look-ups and events for one name take turns, so that a slow look-up cannot undo a later change. */
  readonly #turns = new Map<string, Mutex>();
  /** Deleted, and still finishing their work. */
  readonly #leaving = new Set<Entry>();
  #way: keyof typeof WAYS | undefined;
  #provider: ConfigurationProvider | undefined;

  constructor(
    private readonly kind: "destination" | "server",
    private readonly rules: OptionRules,
    private readonly onError: (error: unknown) => void = (error) => process.emitWarning(messageOf(error)),
  ) {}

  get entries(): Entry[] {
    return [...this.#entries.values()].map(({ entry }) => entry).filter(({ isShutDown }) => !isShutDown);
  }

  useProvider(provider: ConfigurationProvider): void {
    this.#choose("provider");
    this.#provider = provider;
    provider.subscribe?.((event) => this.#inTurn(event.name, () => this.#apply(event)).catch(this.onError));
  }

  /** As in SAP's library, RFC_INI names the folder of the default file. */
  useFile(path = join(process.env.RFC_INI ?? ".", "sapnwrfc.ini")): void {
    const file = new IniFile(path);
    this.#choose("file");
    this.#provider = { parametersFor: (name) => file.section(name, this.rules) };
  }

  /** The entry that the file or the provider has under this name. It is made once. In code, `dest` names one. */
  named(name: string, create: Create<Entry>): Promise<Entry> {
    const given = this.#way === "code" && this.entries.findLast((each) => each.name === name);
    if (given) return Promise.resolve(given);
    return this.#inTurn(name, async () => this.#find(name) ?? this.#add(name, name, await this.#lookUp(name), create));
  }

  /** The entry for these parameters. Equal parameters give the same one. */
  given(input: ParameterInput, create: Create<Entry>): Entry {
    if (this.#provider) this.#choose("code");
    const parameters = checkParameters(this.rules, input);
    this.#way = "code";
    const key = createHash("sha256")
      .update(JSON.stringify(Object.entries(parameters).sort()))
      .digest("hex");
    const name = parameters.dest ?? parameters.program_id ?? parameters.sysid ?? "SAP";
    return this.#find(key) ?? this.#add(key, name, parameters, create);
  }

  async shutdown(options?: ShutdownOptions): Promise<void> {
    await Promise.all([...this.#turns.values()].map((turn) => (options?.force ? undefined : turn.run(async () => {}))));
    const all = [...[...this.#entries.values()].map(({ entry }) => entry), ...this.#leaving];
    await Promise.all(all.map((entry) => entry.shutdown(options)));
  }

  #choose(way: keyof typeof WAYS): void {
    if (this.#way !== undefined) {
      throw new Problem("wrong_status", `The ${this.kind}s are already configured ${WAYS[this.#way]}, which is final.`);
    }
    this.#way = way;
  }

  #inTurn<T>(name: string, work: () => Promise<T>): Promise<T> {
    return getOrCreate(this.#turns, name, () => new Mutex()).run(work);
  }

  #find(key: string): Entry | undefined {
    const entry = this.#entries.get(key)?.entry;
    if (!entry?.isShutDown) return entry;
    this.#dismiss(key, entry);
    return undefined;
  }

  #add(key: string, name: string, parameters: LogonParameters, create: Create<Entry>): Entry {
    const entry = create(name, parameters);
    this.#entries.set(key, { entry, parameters });
    return entry;
  }

  #dismiss(key: string, entry: Entry): void {
    this.#entries.delete(key);
    this.#leaving.add(entry);
    void entry
      .shutdown()
      .catch(this.onError)
      .finally(() => this.#leaving.delete(entry));
  }

  async #lookUp(name: string): Promise<LogonParameters> {
    if (!this.#provider) {
      throw new Problem("not_found", `There is no ${this.kind} "${name}", and no file or provider to look it up in.`);
    }
    const input = await this.#provider.parametersFor(name);
    if (!input) throw new Problem("not_found", `There is no ${this.kind} "${name}".`);
    return this.#check(name, input);
  }

  #check(name: string, ...layers: ParameterInput[]): LogonParameters {
    const result = attempt(() => checkParameters(this.rules, ...layers));
    if (result instanceof Problem) throw new Problem(result.code, `In the ${this.kind} ${name}: ${result.message}`);
    return result;
  }

  /** A change that is not valid leaves the entry as it was. */
  async #apply(event: ConfigurationEvent): Promise<void> {
    const { name } = event;
    const known = this.#entries.get(name);
    if (!known || known.entry.isShutDown) return;
    if (event.type === "deleted") return this.#dismiss(name, known.entry);
    const changes = event.parameters;
    const parameters = changes === undefined ? await this.#lookUp(name) : this.#check(name, known.parameters, changes);
    await known.entry.reconfigure(parameters);
    known.parameters = parameters;
  }
}
