import { attempt, Problem } from "../../base/problem.ts";
import type { HttpReply, SapHttp } from "../../sap/http/index.ts";
import { entityType, propertyAt, readMetadata } from "../../sap/odata/metadata.ts";
import { type Finding, failed, ok, warning } from "./finding.ts";
import { asProblem, explainHttpError, explainReply } from "./http.ts";
import type { ServiceUse } from "./uses.ts";

const STEP = "OData service";
const AUTHORISE = "SU53 shows which authorisation the user lacks, often S_SERVICE or S_START.";

/** Reads the metadata, a row of each set that is polled, and a CSRF token. It writes nothing. */
export async function checkService(http: SapHttp, service: string, use: ServiceUse): Promise<Finding> {
  const root = service.replace(/\/?$/, "/");
  const name = /\/odata4?\/[^/]+\/([^/]+)/.exec(root)?.[1] ?? service;
  const read = async (path: string, fix: string, headers = {}): Promise<HttpReply | Finding> => {
    const reply = await http.send({ path: root + path, headers }).catch(asProblem);
    if (reply instanceof Problem) return explainHttpError(STEP, reply);
    return reply.ok ? reply : explainReply(STEP, reply, fix);
  };

  const activate = root.includes("/odata4/")
    ? "Publish its group in /IWFND/V4_ADMIN."
    : "Activate it in /IWFND/MAINT_SERVICE.";
  const described = await read("$metadata", `${activate} If it is active: ${AUTHORISE}`);
  if ("result" in described) return described;
  const metadata = attempt(() => readMetadata(described.text));
  if (metadata instanceof Problem)
    return failed(
      STEP,
      `${name}: ${metadata.message}`,
      '"service" is the path of its root, and no portal may be in between.',
    );
  const misfit = attempt(() => {
    for (const [set, properties] of use.sets) {
      const type = entityType(metadata, set);
      for (const property of properties) propertyAt(type, property);
    }
  });
  if (misfit instanceof Problem)
    return failed(
      STEP,
      `${name}: ${misfit.message}`,
      "Releases of SAP differ. Use this one's name in interfaces.yaml.",
    );

  for (const set of use.polled) {
    const rows = await read(`${set}?$top=1`, AUTHORISE, { accept: "application/json" });
    if ("result" in rows) return rows;
  }
  const found = `${name} (v${metadata.version}) has ${[...use.sets.keys()].join(", ") || "its metadata"}`;
  if (!use.writes) return ok(STEP, `${found}, and lets the user read.`);
  const session = await read("", AUTHORISE, { "x-csrf-token": "Fetch" });
  if ("result" in session) return session;
  if (session.headers["x-csrf-token"]) return ok(STEP, `${found}, and gives a token for writing.`);
  return warning(
    STEP,
    `${found}, and gives no CSRF token.`,
    "If writing fails with 403, have the proxy pass on x-csrf-token and cookies.",
  );
}
