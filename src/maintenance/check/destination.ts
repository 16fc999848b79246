import { own } from "../../base/collections.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { unknownName } from "../../base/suggest.ts";
import type { DestinationSource } from "../../hub/config/destination-schema.ts";
import type { InterfacesSource } from "../../hub/config/source-schema.ts";
import { RfcDestinations } from "../../hub/sap/rfc/destinations.ts";
import type { RfcPlace } from "../../hub/sap/rfc/options.ts";
import { httpOptionsOf } from "../../hub/sap/system.ts";
import { expand } from "../../hub/steps/template.ts";
import { SapHttp } from "../../sap/http/index.ts";
import { type Finding, failed, ok, TIME_LIMIT_MS, warning } from "./finding.ts";
import { asProblem, checkHttp, explainHttpError, explainReply } from "./http.ts";
import { checkService } from "./odata.ts";
import { checkFunctions, checkRfc } from "./rfc.ts";
import { Uses } from "./uses.ts";

const SETTINGS_FIX = "Correct the destination in interfaces.yaml, or set the environment variable that it names.";

/**
 * Tests each way to a destination, and on it what its interfaces use. A way that no step can reach is left alone, so
 * that its logon is not tried for nothing; a destination without steps has all of its ways tested.
 */
export async function* checkDestination(
  name: string,
  source: InterfacesSource,
  place: RfcPlace,
): AsyncGenerator<Finding> {
  const destination = own(source.destinations, name);
  if (!destination) throw new Problem("not_found", unknownName("destination", name, Object.keys(source.destinations)));
  if (destination.url === undefined && !destination.rfc)
    return yield failed("Settings", 'It has neither "url" nor "rfc".', SETTINGS_FIX);

  const uses = new Uses(name, destination, source);
  const isUnused = !uses.http && !uses.rfc;
  const functions = new RfcDestinations(source.destinations, place);
  try {
    if (destination.url !== undefined && (uses.http || isUnused)) {
      const isReached = yield* checkOverHttp(destination, uses, place);
      if (isReached && uses.functions.soap.size > 0)
        yield* checkFunctions("SOAP-RFC", functions.get(name, "soap"), uses.functions.soap);
    }
    if (destination.rfc && (uses.rfc || isUnused)) {
      const direct = attempt(() => functions.get(name, "rfc"));
      if (direct instanceof Problem) yield failed("RFC settings", direct.message, SETTINGS_FIX);
      else if (yield* checkRfc(direct)) yield* checkFunctions("RFC", direct, uses.functions.rfc);
    }
  } finally {
    await functions.close();
  }
}

async function* checkOverHttp(
  destination: DestinationSource,
  uses: Uses,
  place: RfcPlace,
): AsyncGenerator<Finding, boolean> {
  if (destination.auth && "userToken" in destination.auth) {
    yield warning(
      "HTTP settings",
      "It acts for a user, and here there is none.",
      "Try a destination with a technical user at the same address.",
    );
    return false;
  }
  const made = attempt(() => {
    const options = httpOptionsOf(destination, place);
    return { options, http: new SapHttp({ ...options, timeout: TIME_LIMIT_MS, maxRetryWait: 0 }) };
  });
  if (made instanceof Problem) {
    yield failed("HTTP settings", made.message, SETTINGS_FIX);
    return false;
  }
  const { http, options } = made;
  try {
    if (!(yield* checkHttp(http, options))) return false;
    const tests = [
      ...[...uses.services].map(
        ([service, use]) =>
          () =>
            checkService(http, expand(service, place.variables), use),
      ),
      ...[...uses.idocPaths].map((path) => () => checkIdocPath(http, path)),
    ];
    for (const test of tests) {
      const finding = await test();
      yield finding;
      // Each further try would bring the user nearer to being locked.
      if (finding.isLogon) return false;
    }
    return true;
  } finally {
    http.close();
  }
}

/** A GET is no IDoc, so any answer but "not here" and "not for you" shows that the service is active. */
async function checkIdocPath(http: SapHttp, path: string): Promise<Finding> {
  const step = "IDoc service";
  const reply = await http.send({ path }).catch(asProblem);
  if (reply instanceof Problem) return explainHttpError(step, reply);
  if (![403, 404, 502, 503].includes(reply.status))
    return ok(step, `${path} is active. Its partner profile in WE20 is not tested.`);
  return explainReply(
    step,
    reply,
    path.includes("/srt/") ? "Register the service with SRTIDOC." : "Activate it in SICF.",
  );
}
