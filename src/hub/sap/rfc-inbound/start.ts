import { setTimeout as sleep } from "node:timers/promises";
import { attempt, Problem } from "../../../base/problem.ts";
import { RfcServer } from "../../../sap/rfc/server/server.ts";
import type { Hub } from "../../setup.ts";
import { receiverFor } from "./receive.ts";

/** After this, a call that is still running is cut off. SAP sends its unit again. */
const STOP_WAIT_MS = 10_000;

/** Registers the project's programs at their gateways. The result stops them. */
export async function startRfcServers(
  hub: Hub,
  onError: (error: unknown, server: string) => void,
): Promise<() => Promise<void>> {
  const servers = hub.definition.rfcServers.map((definition) => {
    const { name } = definition;
    const parameters = attempt(() => definition.parameters(hub.variables));
    if (parameters instanceof Problem)
      throw new Problem(parameters.code, `In the RFC server ${name}: ${parameters.message}`);
    return RfcServer.create(name, parameters, {
      ...receiverFor(hub, definition),
      onError: (error) => onError(error, name),
    });
  });
  // A gateway that is away must not hold up the field app.
  for (const server of servers) void server.start();
  return async () => {
    const orderly = Promise.all(servers.map((server) => server.shutdown()));
    await Promise.race([orderly, sleep(STOP_WAIT_MS, null, { ref: false })]);
    await Promise.all(servers.map((server) => server.shutdown({ force: true })));
  };
}
