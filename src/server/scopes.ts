import type { Scope } from "../api/administration.ts";
import { Problem } from "../base/problem.ts";

/** The first line that matches "METHOD path" gives a route its scopes, any one of which opens it. */
const SCOPES_BY_ROUTE: [RegExp, Scope[] | "any"][] = [
  [/^(GET|DELETE) \/api\/session$/, "any"],
  [/^GET \/metrics$/, ["metrics"]],
  [/^\w+ \/api\/sync\//, ["sync"]],
  [/^\w+ \/api\/channels(\/|$)/, ["channels"]],
  [/^GET \/api\/(contexts$|objects\/:id\/files\/)/, ["content:read", "sync"]],
  [/^(PUT \/api\/files\/|\w+ \/api\/objects\/:id\/checkout$)/, ["content:write", "sync"]],
  [/^(GET \/api\/(objects|counts|scan|search|conflicts|map)(\/|$)|POST \/api\/queries\/)/, ["content:read"]],
  [/^\w+ \/api\/(objects|conflicts|imports)(\/|$)/, ["content:write"]],
  [/^(POST \/(api\/hub\/interfaces\/|ubc\/business_object)|\w+ \/sap\/)/, ["hub:send"]],
  [/^GET \/ubc\/business_object_models\//, ["hub:send", "hub:read"]],
  [/^GET \/(api\/hub|ubc)\//, ["hub:read"]],
  [/^\w+ \/(api\/hub|ubc)\//, ["hub:write"]],
];

/** A route that no line names needs "admin", so a new one is closed to confined tokens until someone decides. */
export function scopesOf(method: string, path: string): Scope[] | "any" {
  return SCOPES_BY_ROUTE.find(([pattern]) => pattern.test(`${method} ${path}`))?.[1] ?? ["admin"];
}

export function requireScope(held: Scope[] | undefined, needed: Scope[] | "any"): void {
  if (!held || needed === "any" || needed.some((scope) => held.includes(scope))) return;
  throw new Problem("forbidden", `This needs the scope ${needed.join(" or ")}. The token has ${held.join(", ")}.`);
}
