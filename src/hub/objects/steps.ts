import type { LogMessage } from "../../api/hub.ts";
import { fromStored, type Json } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { toBapiret2 } from "../../sap/bapiret.ts";
import type { Transaction } from "../../store/session.ts";
import { enqueueOne, traceOf } from "../enqueue.ts";
import type { BusinessObjectInfo } from "../handlers.ts";
import { hubMessage } from "../log.ts";
import type { MessageRow } from "../messages.ts";
import { toPayload } from "../payload/parse.ts";
import { PayloadPath } from "../payload/path.ts";
import { type Hub, interfaceNamed } from "../setup.ts";
import { callHttp, toHeaders } from "../steps/http-call.ts";
import { type LocalAction, type LocalScope, prepare, type RemoteAction, type RemoteScope } from "../steps/step.ts";
import { noteStatus, takeStatus } from "../workflow/wait.ts";
import { type Envelope, envelopeSchema, readEnvelope } from "./catalog.ts";
import { connect, findConnections } from "./connections.ts";
import { STATUS_OUT } from "./names.ts";
import { type Partner, readProxies, readProxy, routeToProxy } from "./proxies.ts";
import { type Route, routeIn } from "./route.ts";

const REPLY = { messages: new PayloadPath("messages"), reference: new PayloadPath("object_connection_id") };

function objectOf({ businessObject }: LocalScope | RemoteScope): BusinessObjectInfo {
  if (!businessObject) throw new Problem("invalid_value", "This step needs a business object.");
  return businessObject;
}

function local(run: LocalAction["run"]): LocalAction {
  return { kind: "local", run };
}

export function statusKey(organizationId: string, type: string, id: string): string {
  return JSON.stringify([organizationId, type, id]);
}

/** Takes the payload out of its envelope and maps it. Later steps see only the result. */
export function unwrapStep(mapper: ((payload: Json, object: BusinessObjectInfo) => unknown) | undefined): LocalAction {
  return local(async (scope) => {
    const { payload } = fromStored<{ payload: Json }>(scope.original.text);
    scope.setMapped(toPayload(mapper ? await mapper(payload, objectOf(scope)) : payload));
    return undefined;
  });
}

/** Ends an inbound workflow: connects our key with the sender's, and tells the sender if it wants to know. */
export const reportStep = local(async (scope) => {
  const { hub, tx, row, reference } = scope;
  const { refusal } = scope.progress;
  const { type, id, organizationId } = objectOf(scope);
  if (refusal !== undefined) {
    await reportToSender(hub, tx, row, [hubMessage("E", "decision", refusal)]);
    return undefined;
  }
  const ours = reference ?? id;
  await connect(tx, { type, id: ours, organization_id: organizationId ?? "", object_connection_id: id }, row.id);
  await reportToSender(hub, tx, row, [], ours);
  return undefined;
});

/** Enqueues a status for the sender of an inbound object: success, unless there are failures. */
export async function reportToSender(
  hub: Hub,
  tx: Transaction,
  message: MessageRow,
  failures: LogMessage[],
  ours?: string,
): Promise<void> {
  const { type, version, id, organization = "" } = fromStored<Record<string, string | undefined>>(message.fields);
  if (!(await readProxies(hub, tx)).get(organization)?.status_url) return;
  const payload = toPayload({
    type,
    type_version: Number(version),
    id,
    organization_id: organization,
    status: failures.length === 0 ? "success" : "error",
    object_connection_id: ours ?? null,
    messages: failures.flatMap(toBapiret2),
  });
  await enqueueOne(tx, {
    definition: interfaceNamed(hub, STATUS_OUT),
    payload,
    user: message.created_by,
    columns: traceOf(message),
  });
}

export const routeStep = local(async (scope) => {
  const { hub, tx } = scope;
  const { type, id } = objectOf(scope);
  const envelope: Envelope = readEnvelope(envelopeSchema, scope.original.value);
  const proxy = envelope.organization_id
    ? await readProxy(hub, tx, envelope.organization_id)
    : await routeToProxy(hub, tx, type, envelope.company_code ?? undefined);
  const { organization_id } = proxy;
  const [known] = await findConnections(tx, { type, id, organization_id });
  scope.state.route = {
    organization_id,
    object_connection_id: envelope.object_connection_id ?? known?.object_connection_id ?? null,
    idempotent: hub.definition.proxyTypes.get(proxy.type ?? "")?.idempotent ?? proxy.idempotent ?? true,
  } satisfies Route;
  scope.log.add("I", hubMessage("I", "routed", `Goes to ${organization_id}.`));
  return undefined;
});

/** Posts an object to its proxy, in the form that POST /ubc/business_objects takes. */
export const dispatchStep: RemoteAction = {
  kind: "remote",
  idempotent: (state) => routeIn(state)?.idempotent ?? true,
  async run(scope) {
    const {
      type,
      version,
      id,
      organizationId: organization_id = "",
      objectConnectionId: object_connection_id,
    } = objectOf(scope);
    const envelope = { type, type_version: version, organization_id, id, object_connection_id, payload: scope.payload };
    await sendToProxy(scope, organization_id, async (proxy) => {
      const custom = proxy.type === undefined || proxy.type === "http" ? undefined : proxy.type;
      if (custom === undefined) return post(scope, proxy, "url", JSON.stringify(envelope));
      const handler = scope.hub.definition.proxyTypes.get(custom);
      if (!handler)
        return scope.log.add("E", hubMessage("E", "configuration", `There is no remote handler "${custom}".`));
      await handler.run(scope);
    });
  },
};

/** Posts a status in the form that POST /ubc/business_object_statuses takes. A repeat says the same, so it is harmless. */
export const sendStatusStep: RemoteAction = {
  kind: "remote",
  idempotent: true,
  run: (scope) =>
    sendToProxy(scope, scope.message.fields.organization ?? "", (proxy) =>
      post(scope, proxy, "status_url", scope.current.text),
    ),
};

async function sendToProxy(scope: RemoteScope, id: string, send: (proxy: Partner) => Promise<void>): Promise<void> {
  const proxy = (await readProxies(scope.hub, scope.hub.database)).get(id);
  if (proxy) await send(proxy);
  else scope.log.add("E", hubMessage("E", "configuration", `There is no proxy "${id}".`));
}

async function post(scope: RemoteScope, proxy: Partner, which: "url" | "status_url", body: string): Promise<void> {
  const request = prepare(scope, () => {
    const authorization = proxy.authorization();
    return { url: proxy.addressOf(which), headers: toHeaders(authorization ? [["authorization", authorization]] : []) };
  });
  if (request) await callHttp(scope, { ...request, method: "POST", body, ...REPLY });
}

/** Waits for the proxy's status, if it sends one. After an error, a restart goes back to `retryAt` and sends anew. */
export function confirmStep(retryAt: string, within: number | undefined): LocalAction {
  return local(async (scope) => {
    const { type, id, organizationId = "" } = objectOf(scope);
    const { organization_id, sends_status } = await readProxy(scope.hub, scope.tx, organizationId);
    if (sends_status) {
      const description = `the status of ${type} ${id} from ${organization_id}`;
      const taken = await takeStatus(scope, { key: statusKey(organization_id, type, id), description, within });
      if ("result" in taken) return taken.result;
      const failures = noteStatus(scope, taken);
      if (failures.length > 0) return { failures, goTo: retryAt };
    }
    const { reference } = scope;
    if (reference)
      await connect(scope.tx, { type, id, organization_id, object_connection_id: reference }, scope.row.id);
    return undefined;
  });
}
