import { fromStored } from "../../base/json.ts";
import type { Principal } from "../../base/principal.ts";
import { Problem } from "../../base/problem.ts";
import { unknownName } from "../../base/suggest.ts";
import { toHttpUrl } from "../../sap/http/connections.ts";
import type { Session } from "../../store/session.ts";
import type { ProxySettings } from "../config/object-schema.ts";
import type { Hub } from "../setup.ts";
import { authorization } from "../steps/http.ts";
import { expand } from "../steps/template.ts";
import { seal, unseal } from "./sealed.ts";

const ADDRESSES = ["url", "status_url"] as const;

/** What was posted for a proxy. `sealedAuth` is its Authorization header, encrypted, or null for none. */
type StoredProxy = Omit<ProxySettings, "auth"> & { sealedAuth?: string | null };

/** A partner system. What was posted for it lies over what the file declares. */
export interface Partner extends Omit<ProxySettings, "auth"> {
  organization_id: string;
  has_credentials: boolean;
  /** These two resolve the environment and secrets, so call them only to send. */
  addressOf(which: (typeof ADDRESSES)[number]): URL;
  authorization(): string | undefined;
}

export type ProxyView = Omit<Partner, "addressOf" | "authorization">;

export async function readProxies({ definition, variables }: Hub, session: Session): Promise<Map<string, Partner>> {
  const rows = await session.db.selectFrom("hub_proxies").selectAll().execute();
  const stored = new Map(rows.map((row) => [row.organization_id, fromStored<StoredProxy>(row.settings)]));
  const ids = [...new Set([...definition.proxies.keys(), ...stored.keys()])].sort();
  return new Map(
    ids.map((id): [string, Partner] => {
      const { auth, ...declared } = definition.proxies.get(id) ?? {};
      const { sealedAuth, ...posted } = stored.get(id) ?? {};
      const partner: Partner = {
        organization_id: id,
        ...declared,
        ...posted,
        has_credentials: Boolean(sealedAuth === undefined ? auth : sealedAuth),
        addressOf(which) {
          // Only the file may name environment variables: a posted address must not be able to carry them off.
          const address = posted[which] ?? expand(declared[which] ?? "", variables);
          if (address === "") throw new Problem("invalid_value", `The proxy ${id} has no ${which}.`);
          return toHttpUrl(address);
        },
        authorization() {
          if (sealedAuth === undefined)
            return auth ? authorization(auth, (text) => expand(text, variables)) : undefined;
          return sealedAuth === null ? undefined : unseal(variables, sealedAuth);
        },
      };
      return [id, partner];
    }),
  );
}

export async function readProxy(hub: Hub, session: Session, id: string): Promise<Partner> {
  const proxies = await readProxies(hub, session);
  const found = proxies.get(id);
  if (!found) throw new Problem("not_found", unknownName("proxy", id, proxies.keys()));
  return found;
}

/** The one proxy that takes this type, within the company code if one is given. */
export async function routeToProxy(
  hub: Hub,
  session: Session,
  type: string,
  companyCode: string | undefined,
): Promise<Partner> {
  const fitting = [...(await readProxies(hub, session)).values()].filter(
    (proxy) =>
      (proxy.object_types?.includes(type) ?? true) && (companyCode === undefined || proxy.company_code === companyCode),
  );
  if (fitting[0] && fitting.length === 1) return fitting[0];
  const what = `${type}${companyCode === undefined ? "" : ` for company code ${companyCode}`}`;
  const names = fitting.map((proxy) => proxy.organization_id).join(" and ");
  throw new Problem(
    "not_found",
    names ? `${names} all take ${what}. Name one as organization_id.` : `No proxy takes ${what}.`,
  );
}

/** One partner must not speak for another. */
export async function requireSender(hub: Hub, principal: Principal, id: string): Promise<void> {
  const proxy = (await readProxies(hub, hub.database)).get(id);
  const mayAct =
    proxy && (principal.admin || (proxy.groups?.some((group) => principal.groups.includes(group)) ?? true));
  if (!mayAct) throw new Problem("forbidden", `There is no proxy "${id}" that ${principal.name} may send for.`);
}

function toView({ addressOf: _address, authorization: _authorization, ...view }: Partner): ProxyView {
  return view;
}

function requireAdmin({ admin }: Principal): void {
  if (!admin) throw new Problem("forbidden", "Only an administrator may see or change proxies.");
}

export async function listProxies(hub: Hub, principal: Principal): Promise<ProxyView[]> {
  requireAdmin(principal);
  return [...(await readProxies(hub, hub.database)).values()].map(toView);
}

/** Creates a proxy or changes the given settings of one. */
export async function saveProxy(
  hub: Hub,
  principal: Principal,
  id: string,
  { auth, ...settings }: ProxySettings,
): Promise<ProxyView> {
  requireAdmin(principal);
  const { type = "http" } = settings;
  if (type !== "http" && !hub.definition.proxyTypes.has(type)) {
    throw new Problem("invalid_value", unknownName("proxy type", type, ["http", ...hub.definition.proxyTypes.keys()]));
  }
  const origins = ADDRESSES.flatMap((which) =>
    settings[which] === undefined ? [] : toHttpUrl(settings[which]).origin,
  );
  const credentials =
    auth === undefined
      ? {}
      : {
          sealedAuth:
            auth &&
            seal(
              hub.variables,
              authorization(auth, (text) => text),
            ),
        };

  return hub.database.write(async (tx) => {
    await tx.insertMany("hub_proxies", [{ organization_id: id, settings: "{}" }], "on conflict do nothing");
    const row = await tx
      .locking(tx.db.selectFrom("hub_proxies").selectAll().where("organization_id", "=", id))
      .executeTakeFirstOrThrow();
    const before = await readProxy(hub, tx, id);
    if (before.has_credentials && auth === undefined) {
      const known = ADDRESSES.flatMap((which) => (before[which] ? before.addressOf(which).origin : []));
      if (origins.some((origin) => !known.includes(origin))) {
        throw new Problem(
          "invalid_value",
          'Credentials do not follow a proxy to another host. Send "auth" again, or null.',
        );
      }
    }
    const merged: StoredProxy = { ...fromStored<StoredProxy>(row.settings), ...settings, ...credentials };
    await tx.updateMany("hub_proxies", "organization_id", [{ organization_id: id, settings: JSON.stringify(merged) }]);
    return toView(await readProxy(hub, tx, id));
  });
}
