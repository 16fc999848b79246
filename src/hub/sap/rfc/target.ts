import { Problem } from "../../../base/problem.ts";
import { ValueError } from "../../../sap/abap/value-error.ts";
import { SystemFailure } from "../../../sap/errors.ts";
import type { RfcDestination } from "../../../sap/rfc/client/destination.ts";
import type { CallOptions } from "../../../sap/rfc/client/limits.ts";
import type { Compilation, StepPlace } from "../../config/compilation.ts";
import type { RemoteScope } from "../../steps/step.ts";
import type { Line } from "../failures.ts";
import { systemOf } from "../system.ts";
import { RfcDestinations, usualRoute, type Via } from "./destinations.ts";
import { checkOptions } from "./options.ts";

/** Where a step's calls go. */
export interface Target {
  name: string;
  line: Line;
  open(scope: RemoteScope): Promise<RfcDestination>;
}

/** The number in the class RFC, beside those of `failures.ts`, of each thing that a step reports. */
export const RFC_LOG = {
  called: 10,
  waiting: 11,
  noReference: 12,
  unit: 20,
  ignored: 21,
  confirmed: 22,
  unconfirmed: 23,
};

const shared = new WeakMap<Compilation, RfcDestinations>();

export function targetOf(place: StepPlace, via?: Via): Target {
  const { compilation, destination, destinationName: name } = place;
  if (!destination || name === undefined) {
    throw new Problem("invalid_value", 'This needs a "destination" on its interface, and that an "rfc" or a "url".');
  }
  const all = rfcDestinationsOf(compilation);
  if ((via ?? usualRoute(destination)) === "soap") {
    const system = systemOf(place);
    return { name, line: "HTTP", open: async (scope) => all.overHttp(name, await system.http(scope)) };
  }
  if (!destination.rfc) throw new Problem("invalid_value", `This needs an "rfc" in the destination ${name}.`);
  const path = ["destinations", name, "rfc"];
  checkOptions(compilation.file, path, destination.rfc, compilation.surroundings);
  const repository = destination.rfc.repository_destination;
  if (typeof repository === "string" && !repository.includes("${")) {
    compilation.find([...path, "repository_destination"], "destination", compilation.source.destinations, repository);
  }
  return { name, line: "RFC", open: async () => all.get(name, "rfc") };
}

/** The pools that all steps share. */
export function rfcDestinationsOf(compilation: Compilation): RfcDestinations {
  const known = shared.get(compilation);
  if (known) return known;
  const all = new RfcDestinations(compilation.source.destinations, compilation.surroundings);
  shared.set(compilation, all);
  compilation.closers.push(() => all.close());
  return all;
}

/** The cure for these failures may be a change of the function in SAP, which a restart of the message must see. */
export function forgetSuspects({ repository }: RfcDestination, calls: { name: string }[], error: unknown): void {
  if (error instanceof ValueError || error instanceof SystemFailure)
    for (const { name } of calls) repository.clear(name);
}

export function callOptionsOf({ signal, log }: RemoteScope): CallOptions {
  const text = 'Waits for a free connection. If this is common, raise "pool_size".';
  return { signal, onWait: (seconds) => seconds === 1 && log.warning({ class: "RFC", number: RFC_LOG.waiting, text }) };
}
