import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { connect, isIP } from "node:net";
import { codeOf } from "../../base/problem.ts";
import { type Check, failed, ok, TIME_LIMIT_MS } from "./finding.ts";

export function isLoopback(host: string): boolean {
  return /^(localhost|127\.[\d.]+|\[?::1\]?)$/.test(host);
}

/** `portAdvice` says where the right port is found. */
export async function* checkNetwork(route: string, host: string, port: number, portAdvice: string): Check {
  const name = host.replace(/^\[|\]$/g, "");
  if (!isIP(name)) {
    try {
      yield ok(`${route} host`, `${name} is ${(await lookup(name)).address}.`);
    } catch (error) {
      const fix = "Check its spelling, and give the full name with its domain. An internal name may need a VPN.";
      yield failed(`${route} host`, `The name ${name} is not known here (${codeOf(error)}).`, fix);
      return false;
    }
  }

  const socket = connect(port, name);
  try {
    await once(socket, "connect", { signal: AbortSignal.timeout(TIME_LIMIT_MS) });
    yield ok(`${route} port`, `${host}:${port} takes connections.`);
    return true;
  } catch (error) {
    const code = codeOf(error) === "ABORT_ERR" ? "no answer in time" : codeOf(error);
    yield code === "ECONNREFUSED"
      ? failed(`${route} port`, `Nothing listens on ${host}:${port}.`, `Check that the system runs. ${portAdvice}`)
      : failed(
          `${route} port`,
          `${host}:${port} cannot be reached (${code}).`,
          "Have the firewall opened from this machine to that port.",
        );
    return false;
  } finally {
    socket.destroy();
  }
}
