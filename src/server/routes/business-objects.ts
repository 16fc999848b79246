import { z } from "zod";
import type { Receipt } from "../../api/hub.ts";
import { Problem } from "../../base/problem.ts";
import { organizationId, proxy } from "../../hub/config/object-schema.ts";
import { accept } from "../../hub/intake.ts";
import { hubMessage } from "../../hub/log.ts";
import { listConnections } from "../../hub/objects/connections.ts";
import { INBOUND, OUTBOUND, STATUS_IN } from "../../hub/objects/names.ts";
import { listProxies, saveProxy } from "../../hub/objects/proxies.ts";
import { parsePayload } from "../../hub/payload/parse.ts";
import { may } from "../../hub/rights.ts";
import { type Bapiret2, toBapiret2 } from "../../sap/bapiret.ts";
import { requestTrace } from "../operations/request-trace.ts";
import { adminRoute, bodyText, type Route, route } from "../route.ts";
import { idempotencyKeyOf } from "./messages.ts";

/** A route that stores its body in a standard interface, and answers with BAPIRET2 rows. */
function intakeRoute(path: string, interfaceName: string, summary: string): Route {
  return route({
    method: "POST",
    path,
    summary,
    async handle({ hub, worker, principal, request }): Promise<Receipt & { messages: Bapiret2[] }> {
      const submission = {
        interface: interfaceName,
        payload: parsePayload(bodyText(request)),
        idempotencyKey: idempotencyKeyOf(request),
        traceparent: requestTrace(request),
      };
      const { id, status, log = [] } = await accept(hub, worker, principal, submission);
      const stored = { ...hubMessage("S", "stored", `Stored as message ${id}.`), variables: [String(id)] };
      return { id, status, messages: [stored, ...log].flatMap(toBapiret2) };
    },
  });
}

const optionalText = z.string().optional();

export const businessObjectRoutes: Route[] = [
  adminRoute({
    method: "GET",
    path: "/ubc/proxies",
    summary: "Lists the proxies, without their credentials.",
    handle: async ({ hub, principal }) => ({ items: await listProxies(hub, principal), next: null }),
  }),
  adminRoute({
    method: "POST",
    path: "/ubc/proxies",
    summary: "Creates a proxy, or changes the given settings of one.",
    body: proxy.extend({ organization_id: organizationId }),
    async handle({ hub, principal, body: { organization_id, ...settings } }) {
      const saved = await saveProxy(hub, principal, organization_id, settings);
      return { proxy: saved, messages: toBapiret2(hubMessage("S", "stored", `Saved the proxy ${organization_id}.`)) };
    },
  }),
  route({
    method: "GET",
    path: "/ubc/business_object_models/:type/:version",
    summary: "Gives the schema of a business object's payload, as an OpenAPI schema object.",
    params: z.object({ type: z.string(), version: z.coerce.number().int() }),
    async handle({ hub, principal, params }) {
      const hasDealings = [INBOUND, OUTBOUND].some(
        (name) => may(hub, principal, "send", name) || may(hub, principal, "display", name),
      );
      if (!hasDealings) throw new Problem("forbidden", `${principal.name} has no right on ${INBOUND} or ${OUTBOUND}.`);
      const { type, version, description, schema, attributes } = hub.definition.catalog.find(
        params.type,
        params.version,
      );
      return { title: type, description, ...schema, "x-version": version, "x-attributes": attributes };
    },
  }),
  intakeRoute(
    "/ubc/business_objects",
    INBOUND,
    "Takes {type, type_version, organization_id, id, object_connection_id, payload}.",
  ),
  intakeRoute(
    "/ubc/business_object_statuses",
    STATUS_IN,
    "Takes {type, id, organization_id, status, object_connection_id, messages} for an object that was sent.",
  ),
  route({
    method: "GET",
    path: "/ubc/object_connections",
    summary: "Lists which of our objects are which of a partner's, newest first.",
    query: z.object({
      type: optionalText,
      id: optionalText,
      organization_id: optionalText,
      object_connection_id: optionalText,
    }),
    handle: async ({ hub, principal, query }) => ({ items: await listConnections(hub, principal, query), next: null }),
  }),
];
