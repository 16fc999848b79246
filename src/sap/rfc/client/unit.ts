import { Mutex } from "../../../base/mutex.ts";
import { Problem } from "../../../base/problem.ts";
import { quote } from "../../../base/words.ts";
import type { AbapRecord, FunctionDescription } from "../../abap/types.ts";
import type { Unit, UnitChannel, UnitIdentity, UnitState } from "../driver.ts";
import { checkUnitId, createUnitId } from "../unit-id.ts";
import type { Lease } from "./lease.ts";
import type { CallOptions } from "./limits.ts";
import type { Callable } from "./repository.ts";

const LONGEST_QUEUE_NAME = { trfc: 24, bgrfc: 40 };

export interface UnitOptions {
  /** Default: trfc, which a queue makes qRFC. */
  protocol?: UnitIdentity["protocol"] | undefined;
  /** The id that was stored for it earlier. Default: a new one. */
  id?: string | undefined;
  queues?: readonly string[] | undefined;
}

type Borrow = <T>(options: CallOptions, work: (lease: Lease) => Promise<T>) => Promise<T>;

/** Calls that SAP runs together and once. Store `id`, submit until that succeeds, store the success, then confirm. */
export class RfcUnit implements UnitIdentity {
  readonly protocol: UnitIdentity["protocol"];
  readonly id: string;
  readonly #borrow: Borrow;
  readonly #queues: string[] = [];
  readonly #calls: { callable: Callable; input: AbapRecord }[] = [];
  readonly #turn = new Mutex();
  #stage: "new" | "tried" | "submitted" | "confirmed" = "new";

  constructor(borrow: Borrow, { protocol = "trfc", id, queues = [] }: UnitOptions) {
    if (!Object.hasOwn(LONGEST_QUEUE_NAME, protocol)) {
      throw new Problem("invalid_value", `A unit's protocol is "trfc" or "bgrfc", not ${quote(protocol)}.`);
    }
    this.#borrow = borrow;
    this.protocol = protocol;
    this.id = id === undefined ? createUnitId(protocol) : checkUnitId(protocol, id);
    this.addQueues(queues);
  }

  get queues(): readonly string[] {
    return [...this.#queues];
  }

  /** The input is copied, so that every try sends the same. */
  add<Input = AbapRecord, Output = AbapRecord>(name: Callable<Input, Output>, input?: NoInfer<Input>): this {
    this.#requireNew();
    this.#calls.push({ callable: name as Callable, input: structuredClone(input ?? {}) });
    return this;
  }

  addQueues(names: readonly string[], { ignoreDuplicates = false } = {}): this {
    this.#requireNew();
    const all = [...this.#queues, ...names.map((name) => checkQueueName(this.protocol, name))];
    const repeated = all.find((name, index) => all.indexOf(name) < index);
    if (repeated && !ignoreDuplicates) throw new Problem("invalid_value", `The queue ${repeated} is named twice.`);
    const distinct = new Set(all);
    if (this.protocol === "trfc" && distinct.size > 1) {
      throw new Problem("invalid_value", "A qRFC unit has one queue. Only bgRFC takes several.");
    }
    this.#queues.splice(0, this.#queues.length, ...distinct);
    return this;
  }

  /** A unit has only import and table parameters. Any others that were given are not sent, and are named in `ignored`. */
  async submit(options: CallOptions = {}): Promise<{ ignored: string[] }> {
    if (this.#calls.length === 0) throw new Problem("invalid_value", "A unit needs at least one call.");
    if (this.#stage === "new") this.#stage = "tried";
    return this.#inTurn(options, async (lease, channel) => {
      if (this.#stage === "confirmed") {
        throw new Problem("wrong_status", `SAP has forgotten the confirmed unit ${this.id}, and would run it again.`);
      }
      const calls: ReturnType<typeof oneWay>[] = [];
      for (const { callable, input } of this.#calls) calls.push(oneWay(await lease.describe(callable), input));
      const unit: Unit = { ...this.#identity(), calls: calls.map(({ call }) => call) };
      lease.hasContext = true;
      await lease.request(`The submission of ${this.id}`, options, (signal) => channel.submit(unit, signal));
      this.#stage = "submitted";
      return { ignored: calls.flatMap(({ ignored }) => ignored) };
    });
  }

  /** Lets SAP forget the id. After a restart, call it on a unit that has the stored id and no calls. */
  confirm(options: CallOptions = {}): Promise<void> {
    return this.#inTurn(options, async (lease, channel) => {
      if (this.#calls.length > 0 && (this.#stage === "new" || this.#stage === "tried")) {
        throw new Problem(
          "wrong_status",
          `The unit ${this.id} can be confirmed only once its submission has succeeded.`,
        );
      }
      // From here on SAP may have forgotten it, whether or not an answer comes.
      this.#stage = "confirmed";
      await lease.request(`The confirmation of ${this.id}`, options, (signal) =>
        channel.confirm(this.#identity(), signal),
      );
    });
  }

  async state(options: CallOptions = {}): Promise<UnitState> {
    if (this.protocol === "trfc") throw new Problem("invalid_value", "Only a bgRFC unit has a state to ask for.");
    return this.#inTurn(options, (lease, channel) =>
      lease.request(`The question about ${this.id}`, options, (signal) => channel.state(this.#identity(), signal)),
    );
  }

  #identity(): UnitIdentity {
    return { protocol: this.protocol, id: this.id, queues: this.queues };
  }

  /** In turn, so that a confirmation cannot overtake a repeat. */
  #inTurn<T>(options: CallOptions, work: (lease: Lease, channel: UnitChannel) => Promise<T>): Promise<T> {
    return this.#turn.run(() =>
      this.#borrow(options, (lease) => {
        const { units } = lease.connection;
        if (!units) throw new Problem("invalid_value", "This route cannot carry tRFC, qRFC or bgRFC. Use classic RFC.");
        return work(lease, units);
      }),
    );
  }

  #requireNew(): void {
    if (this.#stage !== "new") throw new Problem("wrong_status", `The unit ${this.id} was sent, and cannot change.`);
  }
}

/** SAP would cut a long name without a word, and so merge two queues. */
export function checkQueueName(protocol: UnitIdentity["protocol"], name: string): string {
  const longest = LONGEST_QUEUE_NAME[protocol];
  if (/^[!-)+-~]+$/.test(name) && name.length <= longest) return name;
  throw new Problem(
    "invalid_value",
    `A queue's name has 1 to ${longest} ASCII characters, without space or *, unlike ${quote(name)}.`,
  );
}

function oneWay(
  description: FunctionDescription,
  input: AbapRecord,
): { call: Unit["calls"][number]; ignored: string[] } {
  const parameters = description.parameters.filter(({ direction }) => direction === "import" || direction === "tables");
  const others = description.parameters.filter((each) => !parameters.includes(each)).map(({ name }) => name);
  const ignored = Object.keys(input).filter((name) => others.includes(name.toUpperCase()));
  const kept = Object.entries(input).filter(([name]) => !ignored.includes(name));
  return { call: { description: { ...description, parameters }, input: Object.fromEntries(kept) }, ignored };
}
