import { messageOf, Problem } from "../../../base/problem.ts";
import type { FunctionDescription } from "../../abap/types.ts";
import { SystemFailure } from "../../errors.ts";
import type { UnitHooks } from "../classic/inbound-units.ts";
import type { Caller } from "../classic/logon.ts";
import { type Handler, Responder, type RfcFunction } from "../classic/responder.ts";
import type { Configurable, ShutdownOptions } from "../config/registry.ts";
import { withoutSecrets } from "../config/secrets.ts";
import type { LogonParameters } from "../driver.ts";
import { type Host, Registration } from "./registration.ts";

export interface RfcServerOptions<State = Record<string, unknown>> {
  /** By the function's name, and `*` for all others. A handler without a description needs a repository. */
  handlers: Record<string, Handler<State> | RfcFunction<State>>;
  /** Describes functions, as a destination does. Default: the destination named by `repository_destination`. */
  repository?: { describe(name: string): Promise<FunctionDescription> } | undefined;
  /** Decides on a connection's first call. Default: whoever the gateway lets through may call. */
  checkLogon?(caller: Caller): boolean | Promise<boolean>;
  /** Makes the state of each connection and of each unit. Default: an empty object. */
  createState?(caller: Caller): State;
  /** Without them, tRFC, qRFC and bgRFC are refused. */
  units?: UnitHooks<State> | undefined;
  /** Gets lost registrations and failed calls. Default: a process warning. */
  onError?: ((error: unknown) => void) | undefined;
}

/** A server is `broken` while it is started and has no registration. It keeps trying. */
export type ServerStatus = "stopped" | "running" | "broken" | "stopping" | "shut_down";

type FindRepository = (destination: string) => Promise<RfcServerOptions["repository"]>;

const FALLBACK = "*";

/** A program that registers at a gateway, for SAP to call. */
export class RfcServer implements Configurable {
  readonly #host: Host;
  readonly #handlers = new Map<string, Handler<unknown> | RfcFunction<unknown>>();
  #parameters: LogonParameters;
  #registrations: Registration[] = [];
  /** Stopped, and still finishing a call. */
  readonly #leaving = new Set<Registration>();
  #isShutDown = false;

  /** A server only passes the state from `createState` on to the handlers, so it need not know its type. */
  static create<State>(
    name: string,
    parameters: LogonParameters,
    options: RfcServerOptions<State>,
    destinationNamed?: FindRepository,
  ): RfcServer {
    return new RfcServer(name, parameters, options as RfcServerOptions<unknown>, destinationNamed);
  }

  private constructor(
    readonly name: string,
    parameters: LogonParameters,
    private readonly options: RfcServerOptions<unknown>,
    private readonly destinationNamed?: FindRepository,
  ) {
    this.#parameters = parameters;
    for (const [given, handler] of Object.entries(options.handlers)) {
      const key = given.toUpperCase();
      if (this.#handlers.has(key)) throw new Problem("invalid_value", `${key} has two handlers.`);
      if (typeof handler === "function" && !options.repository && !parameters.repository_destination)
        throw new Problem("invalid_value", `The handler for ${key} needs a description, or the server a repository.`);
      this.#handlers.set(key, handler);
    }
    const { checkLogon = () => true, createState = () => ({}), units } = options;
    const responder = new Responder({ find: (each) => this.#find(each), createState, units });
    this.#host = { responder, checkLogon, createState, onError: (error) => this.#report(error) };
  }

  /** A copy, without the passwords of a route. */
  get parameters(): Record<string, string> {
    return withoutSecrets(this.#parameters);
  }

  get isShutDown(): boolean {
    return this.#isShutDown;
  }

  get status(): ServerStatus {
    if (this.#registrations.length > 0)
      return this.#registrations.some((each) => each.isRegistered) ? "running" : "broken";
    if (this.#leaving.size > 0) return "stopping";
    return this.#isShutDown ? "shut_down" : "stopped";
  }

  /** Resolves once it has tried to register. A gateway that is away is reported to `onError`, and tried again. */
  async start(): Promise<void> {
    if (this.#isShutDown) throw new Problem("wrong_status", `The server ${this.name} is shut down.`);
    if (this.#registrations.length === 0) {
      const length = Number(this.#parameters.reg_count ?? 1);
      this.#registrations = Array.from({ length }, () => new Registration(this.#parameters, this.#host));
    }
    await Promise.all(this.#registrations.map(({ tried }) => tried));
  }

  /** Takes no more calls, and can be started again. */
  async stop({ force = false }: ShutdownOptions = {}): Promise<void> {
    for (const registration of this.#registrations.splice(0)) this.#leaving.add(registration);
    await Promise.all([...this.#leaving].map((each) => each.stop(force).finally(() => this.#leaving.delete(each))));
  }

  shutdown(options?: ShutdownOptions): Promise<void> {
    this.#isShutDown = true;
    return this.stop(options);
  }

  /** A server that is started registers anew, while the calls that are running finish. */
  async reconfigure(parameters: LogonParameters): Promise<void> {
    this.#parameters = parameters;
    if (this.#registrations.length === 0) return;
    void this.stop();
    await this.start();
  }

  async #find(name: string): Promise<RfcFunction<unknown>> {
    const found = this.#handlers.get(name) ?? this.#handlers.get(FALLBACK);
    if (!found) throw new SystemFailure(`No server function for function module '${name}'`);
    if (typeof found !== "function") return found;
    const { repository_destination: destination } = this.#parameters;
    const repository = this.options.repository ?? (destination && (await this.destinationNamed?.(destination)));
    if (!repository) throw new SystemFailure(`The server has no repository to describe ${name}.`);
    // An exception of the look-up must not pass for one of the function's own.
    const description = await repository.describe(name).catch((error) => {
      throw new SystemFailure(`The server cannot describe ${name}: ${messageOf(error)}`);
    });
    return { description, handler: found };
  }

  #report(error: unknown): void {
    try {
      if (this.options.onError) this.options.onError(error);
      else process.emitWarning(`RFC server ${this.name}: ${messageOf(error)}`);
    } catch (failure) {
      process.emitWarning(messageOf(failure));
    }
  }
}
