import type { FastifyInstance } from "fastify";
import { z } from "zod";
import { Problem } from "../../base/problem.ts";
import { explainIssues } from "../../base/schema-issues.ts";
import type { GatewayPeer } from "../../sap/rfc/server/index.ts";
import { httpRoute, type IdocPort, rfcRoute } from "./idoc-port.ts";
import { IDOC_SCHEMAS, xsdOf } from "./idoc-schemas.ts";
import { standInPage } from "./page.ts";
import { recordsSchema, TABLES } from "./records.ts";
import type { StandInSystem } from "./system.ts";

/** Forms send text where JSON has its own types. */
const flag = z.union([z.boolean(), z.stringbool()]);
const faults = z.strictObject({ loseEvery: z.coerce.number().int().min(0).optional(), repeatability: flag.optional() });
const lock = z.strictObject({ table: z.enum(TABLES), id: z.string(), locked: flag.default(true) });
const status = z.strictObject({ id: z.string(), status: z.enum(["CRTD", "REL", "TECO"]) });
const partner = z.union([
  z.strictObject({ url: z.string(), user: z.string(), password: z.string() }),
  z.strictObject({ programId: z.string() }),
]);

export interface SapParts {
  idocs: IdocPort;
  gateway: GatewayPeer;
  /** The environment that leads a project here. */
  variables: Record<string, string>;
}

/** The page, and what its buttons and a test can do. A form is sent back to the page, and JSON gets the new state. */
export function addControl(app: FastifyInstance, system: StandInSystem, sap: SapParts | undefined): void {
  const state = (): object => ({
    ...system.faults,
    ...system.counts,
    locks: [...system.locks],
    programs: sap?.gateway.programs(),
  });
  app.get("/", (_, reply) => reply.type("text/html; charset=utf-8").send(standInPage(system, sap)));
  app.get("/documents", async () => ({ ...state(), documents: system.documents }));
  for (const position of ["down", "up"]) {
    app.post(`/switch/${position}`, (_, reply) => {
      system.faults.isDown = position === "down";
      return reply.redirect("/", 303);
    });
  }

  function control<Input>(name: string, schema: z.ZodType<Input>, act: (input: Input) => unknown): void {
    app.post(`/stand-in/${name}`, async ({ body, headers }, reply) => {
      const { data, error } = schema.safeParse(body, { reportInput: true });
      try {
        if (error)
          throw new Problem(
            "invalid_request",
            explainIssues(schema, error.issues)
              .map(({ message }) => message)
              .join("\n"),
          );
        await act(data);
      } catch (problem) {
        if (problem instanceof Problem) return reply.status(problem.status).send(problem.message);
        throw problem;
      }
      return headers["content-type"]?.includes("json") ? state() : reply.redirect("/", 303);
    });
  }

  control("faults", faults, (given) => Object.assign(system.faults, given));
  if (!sap) return;
  for (const schema of IDOC_SCHEMAS)
    app.get(`/stand-in/${schema.name}.xsd`, (_, reply) => reply.type("application/xml").send(xsdOf(schema)));
  control("lock", lock, ({ table, id, locked }) => {
    if (!system.tables[table].has(id)) throw new Problem("not_found", `The ${table} have no ${id}.`);
    system.locks[locked ? "add" : "delete"](`${table} ${id}`);
  });
  control("records", recordsSchema, (records) => system.commit({ records: system.stamped(records) }));
  control("order-status", status, (change) => {
    const order = system.tables.orders.get(change.id);
    if (!order) throw new Problem("not_found", `The orders have no ${change.id}.`);
    system.commit({ records: system.stamped({ orders: [{ ...order, ...change }] }) });
  });
  control("idocs", partner, (given) =>
    sap.idocs.connect(
      "url" in given ? httpRoute(given.url, given.user, given.password) : rfcRoute(sap.gateway, given.programId),
    ),
  );
}
