import { Problem } from "../../base/problem.ts";
import type { AuthSource, DestinationSource, HttpSource } from "../config/step-schema.ts";
import { PayloadPath } from "../payload/path.ts";
import { callHttp, toHeaders } from "./http-call.ts";
import { prepare, type RemoteAction } from "./step.ts";
import { expand, Template, type Variables } from "./template.ts";

/** Sends the payload with an Idempotency-Key. Address, headers and sign-in add to those of the destination. */
export function httpStep(
  source: HttpSource,
  destination: DestinationSource | undefined,
  variables: Variables,
): RemoteAction {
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
  const [reference, messages] = [source.reference, source.messages].map((text) =>
    text === undefined ? undefined : new PayloadPath(text),
  );

  return {
    kind: "remote",
    idempotent: source.idempotent,
    async run(scope) {
      const request = prepare(scope, () => {
        const entries = headerTemplates.map(([name, template]): [string, string] => [name, template.fill(scope)]);
        if (auth) entries.push(["authorization", authorization(auth, (text) => expand(text, variables))]);
        const headers = toHeaders(entries);
        return { url: toHttpUrl(address.fill(scope, encodeUrlPart)), headers };
      });
      if (!request) return;
      const reply = await callHttp(scope, {
        ...request,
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

export function toHttpUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new Problem("invalid_value", "The address must be a URL that starts with http:// or https://.");
  }
  if (url.username || url.password) throw new Problem("invalid_value", 'Move the credentials from the URL to "auth".');
  return url;
}

export function authorization(auth: AuthSource, resolve: (text: string) => string): string {
  if ("bearer" in auth) return `Bearer ${resolve(auth.bearer).trim()}`;
  return `Basic ${Buffer.from(`${resolve(auth.user)}:${resolve(auth.password)}`).toString("base64")}`;
}

/** Encoding leaves dots alone, and a URL reads "." and ".." as moves along the path. */
function encodeUrlPart(value: string): string {
  if (/^\.{1,2}$/.test(value)) throw new Problem("invalid_value", `"${value}" cannot stand in a URL.`);
  return encodeURIComponent(value);
}
