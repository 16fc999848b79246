import { createHash } from "node:crypto";
import { z } from "zod";
import { fromStored, type Json } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { fromBapiret2 } from "../../sap/bapiret.ts";
import { alertByMail } from "../alerts.ts";
import type { InterfaceDefinition } from "../definitions.ts";
import { progressOf } from "../engine/progress.ts";
import type { IndexValues } from "../handlers.ts";
import { hubMessage } from "../log.ts";
import { type Fields, MAX_QUEUE_KEY_LENGTH, searchForm } from "../payload/indexing.ts";
import { controlIndex } from "../sap/idoc/interfaces.ts";
import { type LocalAction, onlyStep } from "../steps/step.ts";
import { storeStatus } from "../workflow/wait.ts";
import { type Catalog, envelopeSchema, faultsOf, type ObjectType, readEnvelope } from "./catalog.ts";
import { INBOUND, OUTBOUND, STATUS_IN, STATUS_OUT } from "./names.ts";
import { readProxies, requireSender } from "./proxies.ts";
import { routeIn } from "./route.ts";
import { reportToSender, sendStatusStep, statusKey } from "./steps.ts";

/** The parts of a standard interface that are code. The rest may be set in the file, as for any interface. */
export type StandardParts = Pick<
  InterfaceDefinition,
  "description" | "stepsFor" | "checkSchema" | "indexMapper" | "index" | "queues"
> &
  Pick<
    Partial<InterfaceDefinition>,
    "authorize" | "onFailure" | "businessObjectOf" | "isLocal" | "processing" | "watch"
  >;

const required = z.union([z.string().min(1).max(200), z.number()]).transform(String);

const statusSchema = z.object({
  type: z.string(),
  id: required,
  organization_id: required,
  status: z.enum(["success", "error"]),
  object_connection_id: envelopeSchema.shape.object_connection_id,
  messages: z.array(z.record(z.string(), z.unknown())).default([]).describe("BAPIRET2 rows."),
});

export function standardInterfaces(catalog: Catalog): Record<string, StandardParts> {
  const typeOf = ({ type = "", version }: Fields): ObjectType => catalog.find(type, Number(version));
  // The version is indexed on arrival, so a message keeps it when a newer one is declared.
  const objectFields = (content: Json): IndexValues => {
    const { envelope, objectType, id } = catalog.identify(content);
    return {
      type: objectType.type,
      version: objectType.version,
      id,
      organization: envelope.organization_id,
      company: envelope.company_code,
    };
  };
  const forObjects: Pick<StandardParts, "index" | "indexMapper" | "businessObjectOf" | "onFailure"> = {
    index: indexOf("type", "version", "id", "organization", "company"),
    indexMapper: objectFields,
    businessObjectOf(fields, content) {
      const { type, version, attributes } = typeOf(fields);
      const objectConnectionId = readEnvelope(envelopeSchema, content).object_connection_id ?? undefined;
      return {
        type,
        version,
        attributes,
        id: fields.id ?? "",
        organizationId: fields.organization,
        objectConnectionId,
      };
    },
    onFailure: notifyProxyContact,
  };
  const forStatuses: Pick<StandardParts, "index" | "indexMapper" | "checkSchema"> = {
    index: indexOf("type", "id", "organization", "status"),
    checkSchema: (content) => faultsOf(() => readEnvelope(statusSchema, content)),
    indexMapper(content) {
      const { type, id, organization_id, status } = readEnvelope(statusSchema, content);
      return { type, id, organization: organization_id, status };
    },
  };
  const authorize: StandardParts["authorize"] = (hub, principal, content) =>
    requireSender(hub, principal, readEnvelope(envelopeSchema, content).organization_id ?? "");

  return {
    [INBOUND]: {
      ...forObjects,
      description: "Business objects from partners",
      index: [...forObjects.index, ...(catalog.hasIdocs ? controlIndex({ idoc: "DOCNUM" }, "payload-") : [])],
      checkSchema: (content) => faultsOf(() => requireInbound(catalog, content)),
      queues: perObject("IN"),
      stepsFor: (fields) => inboundSteps(typeOf(fields)),
      authorize,
      async onFailure(hub, tx, message, failures) {
        await reportToSender(hub, tx, message, failures);
        await notifyProxyContact(hub, tx, message, failures);
      },
    },
    [OUTBOUND]: {
      ...forObjects,
      description: "Business objects to partners",
      checkSchema: (content) => faultsOf(() => catalog.identify(content)),
      queues: perObject("OUT"),
      stepsFor: (fields) => typeOf(fields).outbound,
    },
    [STATUS_IN]: {
      ...forStatuses,
      description: "Partners' results for objects sent to them",
      queues: [],
      stepsFor: () => onlyStep("status", takeInStatus),
      authorize,
    },
    [STATUS_OUT]: {
      ...forStatuses,
      description: "Results for objects received from partners",
      queues: perObject("ST"),
      stepsFor: () => onlyStep("status", sendStatusStep),
      onFailure: notifyProxyContact,
    },
  };
}

function indexOf(...names: string[]): InterfaceDefinition["index"] {
  return names.map((name) => ({ name, path: undefined, optional: true }));
}

function inboundSteps({ type, version, inbound }: ObjectType): NonNullable<ObjectType["inbound"]> {
  if (!inbound)
    throw new Problem("invalid_payload", `${type} version ${version} has no "inbound", so it cannot be received.`);
  return inbound;
}

function requireInbound(catalog: Catalog, content: Json): void {
  const { envelope, objectType } = catalog.identify(content);
  inboundSteps(objectType);
  if (!envelope.organization_id) throw new Problem("invalid_payload", '"organization_id" is missing.');
}

/** Changes to one object keep their order. A key that would be too long ends in a digest instead. */
function perObject(prefix: string): InterfaceDefinition["queues"] {
  const key = ({ organization, company, type, id }: Fields): string => {
    const whole = [prefix, organization ?? company, type, id].filter(Boolean).join("_");
    if (whole.length <= MAX_QUEUE_KEY_LENGTH) return whole;
    return `${whole.slice(0, MAX_QUEUE_KEY_LENGTH - 13)}~${createHash("sha256").update(whole).digest("hex").slice(0, 12)}`;
  };
  return [{ key, keepZeros: true }];
}

const notifyProxyContact: NonNullable<InterfaceDefinition["onFailure"]> = async (hub, tx, message, failures) => {
  const route = routeIn(progressOf(message).state);
  const id = fromStored<Fields>(message.fields).organization ?? route?.organization_id ?? "";
  const contact = (await readProxies(hub, tx)).get(id)?.notify;
  if (contact) await alertByMail(hub, tx, message, failures, contact);
};

const takeInStatus: LocalAction = {
  kind: "local",
  async run({ tx, payload, user, log }) {
    const { type, id, organization_id, status, object_connection_id, messages } = readEnvelope(statusSchema, payload);
    const candidates = await tx.db
      .selectFrom("hub_index")
      .innerJoin("hub_messages", "hub_messages.id", "hub_index.message_id")
      .select(["id", "fields"])
      .where("field", "=", "id")
      .where("value", "=", searchForm(id))
      .where("interface", "=", OUTBOUND)
      .where("status", "in", ["QUEUE", "PEND", "ERROR"])
      .orderBy("id")
      .execute();
    const sent = candidates.find((row) => {
      const fields = fromStored<Fields>(row.fields);
      return fields.type === type && fields.id === id && (fields.organization ?? organization_id) === organization_id;
    });
    if (!sent) {
      log.add(
        "E",
        hubMessage("E", "status", `No ${type} ${id} that was sent to ${organization_id} waits for a status.`),
      );
      return undefined;
    }
    const answer = {
      ok: status === "success",
      messages: fromBapiret2(messages as Json),
      reference: object_connection_id ?? undefined,
    };
    await storeStatus(tx, OUTBOUND, statusKey(organization_id, type, id), answer, user);
    log.add("S", hubMessage("S", "status", `Passed on to message ${sent.id}.`));
    return undefined;
  },
};
