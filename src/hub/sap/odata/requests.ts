import type { Json } from "../../../base/json.ts";
import { Problem } from "../../../base/problem.ts";
import type { CallOptions, ODataClient } from "../../../sap/odata/client.ts";
import { ETAG } from "../../../sap/odata/entities.ts";
import type { ODataRequest } from "../../../sap/odata/requests.ts";
import type { StepPlace } from "../../config/compilation.ts";
import { exactValue } from "../../payload/parse.ts";
import type { RemoteScope } from "../../steps/step.ts";
import { compileInput } from "../input.ts";
import type { ODataSource } from "./schema.ts";

/** Each kind of request, with the settings that go with it. */
const SETTINGS: Record<string, string[]> = {
  read: ["key", "link", "filter", "select", "expand", "orderBy", "top"],
  create: ["input", "key", "link"],
  update: ["key", "input", "etag"],
  delete: ["key", "etag"],
  call: ["input", "set", "key", "etag"],
  batch: [],
};

type Settings = Record<string, Json | undefined>;

/** Gives a message's requests: one, or those of the batch. */
export function compileRequests(source: ODataSource, place: StepPlace): (scope: RemoteScope) => ODataRequest[] {
  const { service, repeatable, remembered, reference, saveAs, ...own } = source;
  const { file } = place.compilation;
  checkSettings(own, Object.keys(SETTINGS));
  for (const [index, entry] of (source.batch ?? []).entries())
    file.check([...place.path, "odata", "batch", index], () =>
      checkSettings(entry, ["create", "update", "delete", "call"]),
    );

  const build = compileInput(place, ["odata"], own as Json);
  return (scope) => {
    const built = build(scope) as Settings;
    return ((built.batch ?? [built]) as Settings[]).map(({ input, ...request }) => {
      const takesPayload = !source.batch && source.input === undefined && source.call === undefined;
      return { ...request, values: input ?? (takesPayload ? exactValue(scope.current) : {}) } as ODataRequest;
    });
  };
}

function checkSettings(settings: object, kinds: string[]): void {
  const given = Object.keys(settings).filter((name) => !name.startsWith("$"));
  const [kind, second] = given.filter((name) => kinds.includes(name));
  if (!kind || second) throw new Problem("invalid_value", `An OData request is exactly one of: ${kinds.join(", ")}.`);
  const stray = given.find((name) => name !== kind && !SETTINGS[kind]?.includes(name));
  if (stray) throw new Problem("invalid_value", `"${stray}" does not go with "${kind}".`);
  if ((kind === "update" || kind === "delete") && !given.includes("key"))
    throw new Problem("invalid_value", `"${kind}" needs the entity's "key".`);
}

/** SAP refuses to change an entity that has an ETag unless the request names it. */
export async function withEtag(
  client: ODataClient,
  request: ODataRequest,
  options: CallOptions,
): Promise<ODataRequest> {
  if ("read" in request || "create" in request || request.etag || request.key === undefined) return request;
  const set = "call" in request ? request.set : "update" in request ? request.update : request.delete;
  const etag = set === undefined ? undefined : (await client.get(set, request.key, {}, options))?.[ETAG];
  return typeof etag === "string" ? { ...request, etag } : request;
}
