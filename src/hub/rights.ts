import type { Principal } from "../base/principal.ts";
import { Problem } from "../base/problem.ts";
import { unknownName } from "../base/suggest.ts";
import type { Activity } from "./definitions.ts";
import { type MessageRow, noSuchMessage } from "./messages.ts";
import type { Hub } from "./setup.ts";

export function may({ definition }: Hub, principal: Principal, activity: Activity, interfaceName: string): boolean {
  return (
    principal.admin ||
    definition.grants.some(
      (grant) =>
        principal.groups.includes(grant.group) && grant.activities.includes(activity) && grant.covers(interfaceName),
    )
  );
}

export function requireRight(hub: Hub, principal: Principal, activity: Activity, interfaceName: string): void {
  if (!may(hub, principal, activity, interfaceName)) {
    throw new Problem(
      "forbidden",
      `${principal.name} lacks the right "${activity}" for the interface ${interfaceName}.`,
    );
  }
}

/** Suggests only names that the principal has some right on. */
export function requireDeclared(hub: Hub, principal: Principal, name: string): void {
  const { interfaces, routers } = hub.definition;
  if (interfaces.has(name) || routers.has(name)) return;
  const known = [...interfaces.keys(), ...routers.keys()].filter(
    (each) => may(hub, principal, "send", each) || may(hub, principal, "display", each),
  );
  throw new Problem("not_found", unknownName("interface", name, known));
}

/** To someone who may not display a message, it does not exist. */
export function requireRightOn(hub: Hub, principal: Principal, activity: Activity, message: MessageRow): void {
  if (!may(hub, principal, "display", message.interface)) throw noSuchMessage(message.id);
  requireRight(hub, principal, activity, message.interface);
}

/** Undefined for an administrator, who also sees the messages of interfaces that are no longer declared. */
export function visibleInterfaces(hub: Hub, principal: Principal): string[] | undefined {
  if (principal.admin) return undefined;
  return [...hub.definition.interfaces.keys()].filter((name) => may(hub, principal, "display", name));
}
