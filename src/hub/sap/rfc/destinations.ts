import { getOrCreate, own } from "../../../base/collections.ts";
import { attempt, Problem } from "../../../base/problem.ts";
import { unknownName } from "../../../base/suggest.ts";
import { SapHttp } from "../../../sap/http/transport.ts";
import { RfcDestination } from "../../../sap/rfc/client/destination.ts";
import { rulesOf } from "../../../sap/rfc/config/destination-options.ts";
import { checkParameters } from "../../../sap/rfc/config/parameters.ts";
import type { LogonParameters, RfcDriver } from "../../../sap/rfc/driver.ts";
import { soapConnection } from "../../../sap/soap/driver.ts";
import type { DestinationSource } from "../../config/destination-schema.ts";
import { httpOptionsOf } from "../system.ts";
import { driverOf, parametersOf, poolOptionsOf, type RfcPlace } from "./options.ts";

export type Via = "rfc" | "soap";

export function usualRoute(source: DestinationSource): Via {
  return source.rfc ? "rfc" : "soap";
}

/** The destinations of `interfaces.yaml` as RFC destinations. Each is made at its first use, when its variables are set. */
export class RfcDestinations {
  readonly #byName = new Map<string, RfcDestination>();
  /** One for each logon, since a destination may act for many users. */
  readonly #byTransport = new WeakMap<SapHttp, RfcDestination>();
  readonly #ownTransports = new Map<string, SapHttp>();

  constructor(
    private readonly sources: Record<string, DestinationSource>,
    private readonly place: RfcPlace,
  ) {}

  get(name: string, via?: Via): RfcDestination {
    const source = this.#source(name);
    const made = attempt(() => {
      if ((via ?? usualRoute(source)) === "rfc")
        return getOrCreate(this.#byName, name, () => this.#direct(name, source));
      return this.overHttp(
        name,
        getOrCreate(this.#ownTransports, name, () => new SapHttp(httpOptionsOf(source, this.place))),
      );
    });
    if (made instanceof Problem) throw new Problem(made.code, `In the destination ${name}: ${made.message}`);
    return made;
  }

  overHttp(name: string, http: SapHttp): RfcDestination {
    let destination = this.#byTransport.get(http);
    if (!destination) {
      const connection = soapConnection(http);
      const driver: RfcDriver = { route: "http", open: async () => connection };
      destination = this.#create(name, checkParameters(rulesOf(driver), poolOptionsOf(this.#source(name))), driver);
      this.#byTransport.set(http, destination);
    }
    return destination;
  }

  async close(): Promise<void> {
    await Promise.all([...this.#byName.values()].map((destination) => destination.shutdown({ force: true })));
    for (const http of this.#ownTransports.values()) http.close();
  }

  #source(name: string): DestinationSource {
    const source = own(this.sources, name);
    if (source) return source;
    throw new Problem("not_found", unknownName("destination", name, Object.keys(this.sources)));
  }

  #direct(name: string, source: DestinationSource): RfcDestination {
    if (!source.rfc) throw new Problem("invalid_value", 'It has no "rfc".');
    const driver = driverOf(source.rfc, this.place);
    return this.#create(name, parametersOf(name, source, driver, this.place), driver);
  }

  #create(name: string, parameters: LogonParameters, driver: RfcDriver): RfcDestination {
    return new RfcDestination(name, parameters, {
      driver,
      find: async (other) => this.get(other),
      trace: console.error,
    });
  }
}
