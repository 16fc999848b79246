import { setTimeout as sleep } from "node:timers/promises";
import { httpTransport, openDevice } from "../dist/device/index.js";
import { faultyNetwork } from "../test/support/faulty-network.ts";
import { seeded } from "../test/support/random.ts";
import { ownAsset, READINGS, SHARED_ASSETS } from "./plant.ts";

/** One value in so many is for an asset that all devices work on. */
const SHARED_EVERY = 10;
/** One device in so many has a radio that loses, repeats and delays its requests. */
const POOR_RADIO_EVERY = 10;
const MOST_VALUES_PER_SYNC = 40;
const RETRY_MS = 500;

/** A person with a device, who writes down each value entered and what became of it. */
export class Technician {
  /** In the order of entry. */
  ledger = [];
  acknowledged = 0;
  /** How many values it may have entered by now. */
  allowance = 0;
  isOffline = false;
  /** Failed syncs, by the problem's code. */
  failures = {};
  #byMutation = new Map();
  #assets;

  static async open(number, token, servers, { seed, timeout, resultEvery, turns }) {
    const technician = new Technician();
    // Apart, so that what is entered does not depend on how many requests it takes.
    const [random, routes] = [seeded(`${seed} values ${number}`), seeded(`${seed} routes ${number}`)];
    const radio = faultyNetwork(routes);
    radio.isCalm = number % POOR_RADIO_EVERY !== 0;
    // No request has a favourite server.
    const transports = servers.map(({ front }) => httpTransport({ url: front.url, token, timeout: 3000 * timeout }));
    const { pull, push } = radio.wrap({
      pull: (request) => routes.pick(transports).pull(request),
      push: (request) => routes.pick(transports).push(request),
    });
    const transport = { pull, push: (request) => technician.#noteReply(request, push) };
    const device = await openDevice({ url: servers[0].front.url, token, transport });
    return Object.assign(technician, { number, random, radio, device, resultEvery, turns });
  }

  /** Enters and syncs until `signal` comes. */
  async work(signal) {
    while (!this.device.ready && !signal.aborted) await this.sync();
    this.#assets = new Map(this.device.objects("Asset").map(({ id, values }) => [values.CODE, id]));
    while (!signal.aborted) {
      const count = Math.min(this.allowance - this.ledger.length, MOST_VALUES_PER_SYNC);
      for (let index = 0; index < count; index++) await this.#enter();
      if (!this.isOffline && this.device.pending().length > 0) await this.sync();
      else if (this.ledger.length >= this.allowance) await new Promise((wake) => Object.assign(this, { wake }));
    }
  }

  /** Has it look at its allowance, its network and the signal again. */
  wake() {}

  /** Resolves to whether it got through. */
  async sync() {
    try {
      await this.turns.run(() => this.device.sync({ files: false }));
      return true;
    } catch (error) {
      const code = error.isNetwork ? "unreachable" : (error.code ?? error.stack);
      this.failures[code] = (this.failures[code] ?? 0) + 1;
      await sleep(RETRY_MS);
      return false;
    }
  }

  async #enter() {
    const { device, random, number, ledger } = this;
    const code = random.below(SHARED_EVERY) === 0 ? random.pick(SHARED_ASSETS) : ownAsset(number);
    const object = this.#assets.get(code);
    const property = random.below(this.resultEvery) === 0 ? "RESULT" : random.pick(READINGS);
    // No two values of a run are alike, so each can be traced by itself.
    const value = `${number}-${ledger.length}`;
    const entry = { object, property, value, shown: device.value(object, property), isAcknowledged: false };
    await device.setValue(object, property, value);
    ledger.push(entry);
    this.#byMutation.set(device.unsent().at(-1).id, entry);
  }

  /** A device mends a server's loss by sending again, which would hide the loss. So that is written down too. */
  async #noteReply(request, push) {
    for (const { id } of request.mutations) {
      const entry = this.#byMutation.get(id);
      entry.wasAskedForAgain ||= entry.isAcknowledged;
    }
    const reply = await push(request);
    for (const { id, refusal } of reply.results) {
      const entry = this.#byMutation.get(id);
      if (!entry.isAcknowledged) this.acknowledged++;
      Object.assign(entry, { isAcknowledged: true, refusal });
    }
    return reply;
  }
}
