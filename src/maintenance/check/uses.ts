import { getOrCreate } from "../../base/collections.ts";
import { nameSteps } from "../../hub/config/compile-steps.ts";
import type { DestinationSource } from "../../hub/config/destination-schema.ts";
import type { InterfacesSource } from "../../hub/config/source-schema.ts";
import type { StepSource } from "../../hub/config/step-schema.ts";
import { usualRoute, type Via } from "../../hub/sap/rfc/destinations.ts";
import { END } from "../../hub/steps/step.ts";
import { IDOC_INBOUND_ASYNCHRONOUS } from "../../sap/idoc/index.ts";
import { PLAIN_PATH, SOAP_PATH } from "../../sap/idoc/send.ts";

export interface ServiceUse {
  /** Each with the properties that are named. */
  sets: Map<string, string[]>;
  polled: string[];
  writes: boolean;
}

/** What the interfaces of one destination need of it. */
export class Uses {
  readonly services = new Map<string, ServiceUse>();
  readonly functions: Record<Via, Set<string>> = { rfc: new Set(), soap: new Set() };
  readonly idocPaths = new Set<string>();
  #hasHttpStep = false;

  constructor(
    name: string,
    private readonly destination: DestinationSource,
    { interfaces, workflows }: InterfacesSource,
  ) {
    for (const { destination: used, poll, steps } of [...Object.values(interfaces), ...Object.values(workflows)]) {
      if (used !== name) continue;
      if (poll) this.#service(poll.service, poll.set, [...poll.changed, ...(poll.expand ?? [])]).polled.push(poll.set);
      for (const step of reachable(steps)) this.#note(step);
    }
  }

  get http(): boolean {
    return this.#hasHttpStep || this.services.size + this.functions.soap.size + this.idocPaths.size > 0;
  }

  get rfc(): boolean {
    return this.functions.rfc.size > 0;
  }

  #note({ http, odata, rfc, idoc }: StepSource): void {
    const usual = usualRoute(this.destination);
    if (http) this.#hasHttpStep = true;
    for (const call of rfc ? (rfc.calls ?? [rfc]) : [])
      if (call.function) this.functions[rfc?.via ?? usual].add(call.function);
    if (idoc) {
      const via = idoc.via ?? usual;
      if (via === "rfc") this.functions.rfc.add(IDOC_INBOUND_ASYNCHRONOUS.name);
      else this.idocPaths.add(idoc.path ?? (via === "soap" ? SOAP_PATH : PLAIN_PATH));
    }
    if (!odata) return;
    for (const { create, update, delete: deleted, set, link, input = {} } of odata.batch ?? [odata]) {
      // Behind a link or a call, the input is not the set's own.
      const named = (create ?? update) && !link ? Object.keys(input).filter((property) => /^\w+$/.test(property)) : [];
      this.#service(odata.service, create ?? update ?? deleted ?? set ?? odata.read, named).writes ||= !odata.read;
    }
  }

  #service(service: string, set: string | undefined, properties: string[]): ServiceUse {
    const use = getOrCreate(this.services, service, (): ServiceUse => ({ sets: new Map(), polled: [], writes: false }));
    if (set) getOrCreate(use.sets, set, () => []).push(...properties);
    return use;
  }
}

/** A file may hold the steps of several routes, of which `next` chooses one. */
function reachable(steps: StepSource[]): Set<StepSource> {
  const names = nameSteps(steps.map((source) => ({ path: [], source })));
  const reached = new Set(steps.slice(0, 1));
  for (const step of reached) {
    const { next = names[steps.indexOf(step) + 1] ?? END, approval, wait } = step;
    for (const target of [next, approval?.rejected, wait?.rejected, wait?.retry]) {
      const following = steps[names.indexOf(target ?? END)];
      if (following) reached.add(following);
    }
  }
  return reached;
}
