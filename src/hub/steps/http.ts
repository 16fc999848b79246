import { Problem } from "../../base/problem.ts";
import { toHttpUrl } from "../../sap/http/connections.ts";
import { fixedAuthorization } from "../../sap/http/logon.ts";
import type { StepPlace } from "../config/compilation.ts";
import type { AuthSource } from "../config/destination-schema.ts";
import type { HttpSource } from "../config/step-schema.ts";
import { PayloadPath } from "../payload/path.ts";
import { mapTexts, systemOf } from "../sap/system.ts";
import { ANY_VALUE, requireConfiguredHost } from "./configured-host.ts";
import { callHttp, toHeaders } from "./http-call.ts";
import { prepare, type RemoteAction, type RemoteScope } from "./step.ts";
import { expand, Template } from "./template.ts";

/** Sends the payload with an Idempotency-Key. Address, headers and sign-in add to those of the destination. */
export function httpStep(source: HttpSource, place: StepPlace): RemoteAction {
  const { destination } = place;
  const { variables } = place.compilation.surroundings;
  if (source.url === undefined && destination?.url === undefined) {
    throw new Problem("invalid_value", 'This step needs a "url", or the interface a destination that has one.');
  }
  const base =
    source.url === undefined || source.url.startsWith("/") ? (destination?.url ?? "").replace(/\/+$/, "") : "";
  const addressText = `${base}${source.url ?? ""}`;
  if (!addressText.includes("${")) toHttpUrl(addressText.replace(/\{[^{}]*\}/g, "x"));

  const address = new Template(addressText, variables);
  const headerTemplates = Object.entries({ ...destination?.headers, ...source.headers }).map(
    ([name, text]) => [name, new Template(text, variables)] as const,
  );
  const auth = source.auth ?? destination?.auth;
  const plainAuth = auth && "oauth" in auth ? undefined : auth;
  // These are beyond fetch.
  const needsSystem = auth !== plainAuth || (destination?.tls ?? destination?.client ?? destination?.language);
  const system = needsSystem ? systemOf(place) : undefined;
  const [reference, messages] = [source.reference, source.messages].map((text) =>
    text === undefined ? undefined : new PayloadPath(text),
  );

  return {
    kind: "remote",
    idempotent: source.idempotent,
    async run(scope) {
      const signIn = await authorizationFor(scope, system ? undefined : plainAuth);
      if (!signIn) return;
      const request = prepare(scope, () => {
        const entries = headerTemplates.map(([name, template]): [string, string] => [name, template.fill(scope)]);
        const headers = toHeaders([...entries, ...signIn]);
        const url = toHttpUrl(address.fill(scope, encodeUrlPart));
        const pattern = address.fill(scope, () => ANY_VALUE);
        requireConfiguredHost(pattern, url, place.compilation);
        return { url, headers };
      });
      if (!request) return;
      const reply = await callHttp(scope, {
        ...request,
        transport: await system?.http(scope, auth),
        method: source.method,
        body: scope.current.text,
        reference,
        messages,
        keepsReply: source.saveAs !== undefined,
      });
      if (source.saveAs !== undefined) scope.state[source.saveAs] = reply;
    },
  };
}

/** The header that signs a step in, if it needs one. Undefined after a failure, which is logged. */
async function authorizationFor(
  scope: RemoteScope,
  auth: AuthSource | { userToken: string } | undefined,
): Promise<[string, string][] | undefined> {
  if (!auth) return [];
  if ("userToken" in auth) return [["authorization", `Bearer ${await scope.userToken(auth.userToken)}`]];
  return prepare(scope, () => [["authorization", authorization(auth, (text) => expand(text, scope.hub.variables))]]);
}

export function authorization(auth: AuthSource, resolve: (text: string) => string): string {
  return fixedAuthorization(mapTexts(auth, resolve));
}

/** Encoding leaves dots alone, and a URL reads "." and ".." as moves along the path. */
function encodeUrlPart(value: string): string {
  if (/^\.{1,2}$/.test(value)) throw new Problem("invalid_value", `"${value}" cannot stand in a URL.`);
  return encodeURIComponent(value);
}
