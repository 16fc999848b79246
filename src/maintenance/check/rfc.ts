import { Problem } from "../../base/problem.ts";
import { CommunicationError, LogonError } from "../../sap/errors.ts";
import type { RfcDestination } from "../../sap/rfc/client/destination.ts";
import { type Check, failed, ok, TIME_LIMIT_MS, warning } from "./finding.ts";
import { asProblem, explainHttpError } from "./http.ts";
import { checkNetwork, isLoopback } from "./network.ts";

const LIMIT = { timeout: TIME_LIMIT_MS };
const GATEWAY_PORTS = 3300;
const ROUTER_PORT = 3299;
const PORT_ADVICE = 'The port is 3300 plus "sysnr", which SAP Logon shows as the instance number.';

/** The first station on the way, where the options give its port as a number. */
function firstStation(options: Record<string, string>): { host: string; port: number; advice: string } | undefined {
  const { saprouter, mshost, msserv, ashost, gwhost = ashost, sysnr, gwserv } = options;
  const router = /^\/H\/([^/]+)(?:\/S\/(\d+))?/i.exec(saprouter ?? "");
  const [host, port, advice] = router
    ? [router[1], Number(router[2] ?? ROUTER_PORT), 'Check "saprouter".']
    : mshost
      ? [mshost, Number(msserv), 'The message server\'s port is in SMMS, often 36NN. Give it as "msserv".']
      : [gwhost, gwserv ? Number(gwserv.replace(/^sapgw/, "33")) : GATEWAY_PORTS + Number(sysnr), PORT_ADVICE];
  return host && port ? { host, port, advice } : undefined;
}

export async function* checkRfc(destination: RfcDestination): Check {
  const { parameters } = destination;
  const station = firstStation(parameters);
  if (station && !(yield* checkNetwork("RFC", station.host, station.port, station.advice))) return false;
  if (station && !isLoopback(station.host) && (parameters.snc_mode ?? "0") === "0")
    yield warning(
      "RFC encryption",
      "Classic RFC is unencrypted.",
      "Keep it inside a trusted network or a tunnel, or use SNC.",
    );

  const attributes = await destination.ping(LIMIT).catch(asProblem);
  if (attributes instanceof Problem) {
    const fix =
      attributes instanceof LogonError
        ? 'Check "client", "user" and "passwd", whose case matters. In SU01 the user must be unlocked, of type System, and hold S_RFC. A few more wrong tries will lock it.'
        : `The port is open, but the logon did not end. It may be another service's, or SAP may be down, want SNC or not be Unicode. ${PORT_ADVICE}`;
    yield failed("RFC logon", attributes.message, fix);
    return false;
  }
  const { systemId = "SAP", release, user = parameters.user, client = parameters.client } = attributes;
  yield ok(
    "RFC logon",
    `${systemId}${release ? `, release ${release},` : ""} answers as ${user}, in client ${client}.`,
  );
  return true;
}

/** Reads each function's description. It runs none. */
export async function* checkFunctions(
  route: "RFC" | "SOAP-RFC",
  destination: RfcDestination,
  names: Set<string>,
): Check {
  for (const name of names) {
    const step = `${route} function`;
    const description = await destination.describe(name, LIMIT).catch(asProblem);
    if (!(description instanceof Problem)) yield ok(step, `${name} is there.`);
    else if (description instanceof LogonError && route === "SOAP-RFC") {
      yield explainHttpError(step, description);
      return false;
    } else {
      const fix =
        route === "SOAP-RFC" && description instanceof CommunicationError
          ? "Check its name, and activate /sap/bc/soap/rfc and /sap/bc/soap/wsdl11 in SICF."
          : "Check in SE37 that it exists and is remote-enabled. SU53 shows whether the user lacks S_RFC for it, or for reading metadata.";
      yield failed(step, `${name}: ${description.message}`, fix);
    }
  }
  return true;
}
