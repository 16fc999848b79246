import { Problem } from "../../../base/problem.ts";
import { quote } from "../../../base/words.ts";
import type { AbapRecord, FunctionDescription } from "../../abap/types.ts";
import type { CallOptions } from "./limits.ts";

/** A function's name that carries the types of its parameters, as `walkdown rfc types` writes them. */
export type FunctionName<Input = AbapRecord, Output = AbapRecord> = string & {
  readonly types?: { input: Input; output: Output };
};

/** A description saves the look-up. */
export type Callable<Input = AbapRecord, Output = AbapRecord> = FunctionName<Input, Output> | FunctionDescription;

export function checkFunctionName(name: string): string {
  if (/^[\w/]{1,30}$/.test(name)) return name.toUpperCase();
  throw new Problem(
    "invalid_value",
    `${quote(name)} is no function's name, which has up to 30 letters, digits, _ and /.`,
  );
}

/** The descriptions of a system's functions, each fetched once. */
export class Repository {
  #known = new Map<string, FunctionDescription>();
  #pending = new Map<string, Promise<FunctionDescription>>();

  constructor(private readonly fetch: (name: string, options: CallOptions) => Promise<FunctionDescription>) {}

  async describe(name: string, options: CallOptions = {}): Promise<FunctionDescription> {
    const checked = checkFunctionName(name);
    return this.#known.get(checked) ?? this.fetch(checked, options);
  }

  /** For a function that the user may call and not look up. */
  add(description: FunctionDescription): void {
    this.#known.set(checkFunctionName(description.name), description);
  }

  /** Forgets one function, or all, as after a transport has changed them. */
  clear(name?: string): void {
    const keeps = ([each]: [string, unknown]): boolean => name !== undefined && each !== name.toUpperCase();
    // New maps, so that a look-up under way cannot bring the old description back.
    this.#known = new Map([...this.#known].filter(keeps));
    this.#pending = new Map();
  }

  /**
   * Callers at the same time share one look-up. If it fails, each has its own try, since it may only have been
   * cancelled by the one who began it.
   */
  async load(name: string, lookUp: () => Promise<FunctionDescription>): Promise<FunctionDescription> {
    const [known, pending] = [this.#known, this.#pending];
    const shared = known.get(name) ?? (pending.has(name) && (await pending.get(name)?.catch(() => undefined)));
    if (shared) return shared;
    const own = lookUp();
    pending.set(name, own);
    const description = await own.finally(() => pending.delete(name));
    known.set(name, description);
    return description;
  }
}
