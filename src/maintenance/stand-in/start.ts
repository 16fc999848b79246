import type { AddressInfo } from "node:net";
import { join } from "node:path";
import Fastify, { type FastifyInstance } from "fastify";
import { codeOf, messageOf, Problem } from "../../base/problem.ts";
import { startGatewayPeer } from "../../sap/rfc/server/index.ts";
import { addControl, type SapParts } from "./control.ts";
import { guardSapPaths } from "./http.ts";
import { addIdocFace } from "./idoc-face.ts";
import { IdocPort } from "./idoc-port.ts";
import { Journal } from "./journal.ts";
import { addJsonFace } from "./json-face.ts";
import { addODataFace } from "./odata/face.ts";
import { startRfcFace } from "./rfc-face.ts";
import { seedRecords } from "./seed.ts";
import { addSoapFace } from "./soap-face.ts";
import { type Faults, LOGON, StandInSystem } from "./system.ts";
import { HOST, sapVariables } from "./variables.ts";

/** 0 takes a free one. */
interface Ports {
  http: number;
  rfc: number;
  gateway: number;
}

export interface StandInOptions {
  /** Where it keeps what it is given. Without a folder it forgets all when it stops. */
  folder?: string | undefined;
  /** The first of three in a row, or each of them. */
  port: number | Ports;
  /** Whether a port that is taken may be replaced by a free one. */
  mayMove?: boolean;
  /** Without this it takes only plain JSON. */
  playsSap: boolean;
  faults?: Partial<Faults>;
}

export interface StandIn {
  url: string;
  system: StandInSystem;
  /** The environment that leads a project here. */
  variables: Record<string, string>;
  close(): Promise<void>;
}

/** Plays an ERP for trials and tests. It listens on loopback only, and proves nothing about any real system. */
export async function startStandIn({ folder, port, mayMove, playsSap, faults }: StandInOptions): Promise<StandIn> {
  const system = new StandInSystem(new Journal(folder && join(folder, "stand-in-erp.jsonl")));
  Object.assign(system.faults, faults);
  const ports = typeof port === "number" ? { http: port, rfc: port && port + 1, gateway: port && port + 2 } : port;
  const variables: Record<string, string> = {};
  const app = Fastify({ forceCloseConnections: true });
  const started: { close(): Promise<unknown> }[] = [app];
  const close = async (): Promise<void> => void (await Promise.all(started.splice(0).map((each) => each.close())));

  const listen = <T>(wanted: number, start: (port: number) => Promise<T>): Promise<T> =>
    start(wanted).catch(async (cause: unknown) => {
      if (mayMove) return start(0);
      await close();
      const reason = codeOf(cause) === "EADDRINUSE" ? "another program has that port" : messageOf(cause);
      throw new Problem("unavailable", `Cannot listen on ${HOST}:${wanted}: ${reason}. Choose another with --port.`, {
        cause,
      });
    });

  async function playSap(): Promise<SapParts & { rfcPort: number }> {
    if (system.tables.orders.size === 0) system.commit({ records: system.stamped(seedRecords(Date.now())) });
    app.register(async (paths) => {
      guardSapPaths(paths, system);
      for (const addFace of [addODataFace, addIdocFace, addSoapFace]) addFace(paths, system);
    });
    const rfc = await listen(ports.rfc, (chosen) => startRfcFace(system, chosen));
    started.push(rfc);
    const caller = { systemId: LOGON.systemId, client: LOGON.client };
    const gateway = await listen(ports.gateway, (chosen) => startGatewayPeer({ host: HOST, port: chosen, caller }));
    started.push(gateway);
    return { idocs: new IdocPort(system), gateway, variables, rfcPort: rfc.port };
  }

  acceptOwnForms(app);
  addJsonFace(app, system);
  const sap = playsSap ? await playSap() : undefined;
  addControl(app, system, sap);
  await listen(ports.http, (chosen) => app.listen({ host: HOST, port: chosen }));
  const url = `http://${HOST}:${(app.server.address() as AddressInfo).port}`;
  Object.assign(variables, { STAND_IN_ERP_URL: url }, sap && sapVariables(url, sap.rfcPort, sap.gateway.port));
  return { url, system, variables, close };
}

/** It asks for no sign-in, so another site's page must not be able to press its buttons. */
function acceptOwnForms(app: FastifyInstance): void {
  app.addContentTypeParser("application/x-www-form-urlencoded", { parseAs: "string" }, (_request, body, done) =>
    done(null, Object.fromEntries(new URLSearchParams(String(body)))),
  );
  app.addHook("onRequest", async ({ headers: { origin }, host }, reply) => {
    if (origin !== undefined && origin !== `http://${host}`)
      return reply.status(403).send("Use the stand-in's own page.");
    return undefined;
  });
}
