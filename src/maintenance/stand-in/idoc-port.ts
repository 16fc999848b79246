import { groupBy } from "../../base/collections.ts";
import { Mutex } from "../../base/mutex.ts";
import { messageOf, Problem } from "../../base/problem.ts";
import { count } from "../../base/words.ts";
import { SapHttp } from "../../sap/http/index.ts";
import { statusError } from "../../sap/http/reply.ts";
import { IDOC_INBOUND_ASYNCHRONOUS, type Idoc, idocsToTables, writeIdocXml } from "../../sap/idoc/index.ts";
import { findIdocSchema } from "../../sap/idoc/schema.ts";
import type { GatewayPeer } from "../../sap/rfc/server/index.ts";
import { createUnitId } from "../../sap/rfc/unit-id.ts";
import { IDOC_SCHEMAS } from "./idoc-schemas.ts";
import { idocsFor } from "./idocs.ts";
import type { Records } from "./records.ts";
import type { StandInSystem } from "./system.ts";

export type IdocRoute = (idocs: Idoc[]) => Promise<void>;

/** Sends everything to a partner once it is named, and from then on each change. */
export class IdocPort {
  /** What became of the last IDocs. */
  news = "";
  #route: IdocRoute | undefined;
  readonly #turn = new Mutex();

  constructor(private readonly system: StandInSystem) {
    // A failure shows in `news`.
    system.on("changed", (records) => void this.#send(records).catch(() => {}));
  }

  connect(route: IdocRoute): Promise<void> {
    this.#route = route;
    const { equipment, orders } = this.system.tables;
    return this.#send({ equipment: [...equipment.values()], orders: [...orders.values()] });
  }

  #send(records: Partial<Records>): Promise<void> {
    return this.#turn.run(async () => {
      const idocs = idocsFor(this.system, records);
      if (!this.#route || idocs.length === 0) return;
      try {
        for (const group of groupBy(idocs, ({ control }) => control.IDOCTYP).values()) await this.#route(group);
        this.news = `Sent ${count(idocs.length, "IDoc")}.`;
      } catch (cause) {
        this.news = `The IDocs were not taken. ${messageOf(cause).replace(/^SAP/, "The partner")}`;
        throw new Problem("unreachable", this.news, { cause });
      }
    });
  }
}

/** As SAP's XML-HTTP port sends. The stand-in asks nobody for a logon, so it calls only its own machine. */
export function httpRoute(url: string, user: string, password: string): IdocRoute {
  if (!URL.canParse(url) || !["127.0.0.1", "localhost", "[::1]"].includes(new URL(url).hostname))
    throw new Problem("invalid_value", "The stand-in sends only to this machine, as to http://127.0.0.1:4000.");
  return async (idocs) => {
    const http = new SapHttp({ url: new URL(url).origin, auth: { user, password } });
    const request = { method: "POST", path: "/sap/bc/idoc_xml", headers: { "content-type": "text/xml" } };
    const reply = await http.send({ ...request, body: writeIdocXml(idocs) }).finally(() => http.close());
    if (!reply.ok) throw statusError(reply);
  };
}

/** As SAP's tRFC port sends, to a program that is registered at the stand-in's gateway. */
export function rfcRoute(gateway: GatewayPeer, programId: string): IdocRoute {
  return async (idocs) => {
    const input = idocsToTables(idocs, idocs[0] && findIdocSchema(idocs[0], IDOC_SCHEMAS));
    const unit = { protocol: "trfc", id: createUnitId("trfc"), queues: [] } as const;
    await gateway.submit(programId, { ...unit, calls: [{ description: IDOC_INBOUND_ASYNCHRONOUS, input }] });
    await gateway.confirm(programId, unit);
  };
}
