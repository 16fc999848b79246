import { attempt, codeOf, Problem } from "../../base/problem.ts";
import { LogonError } from "../../sap/errors.ts";
import type { HttpReply, SapHttp, SapHttpOptions } from "../../sap/http/index.ts";
import { gist } from "../../sap/http/reply.ts";
import { type Check, type Finding, failed, ok, warning } from "./finding.ts";
import { checkNetwork, isLoopback } from "./network.ts";

const PING = "/sap/bc/ping";
const PORT_ADVICE =
  "SAP's HTTP ports are in SMICM under Goto, Services: often 80NN or 443NN, with NN the system number.";

/** By the code of Node's error. The first that fits is given. */
const LINE_FIXES: [RegExp, string][] = [
  [/ALTNAME/, "The certificate is for another name. Use the host name that is in it, or have it reissued in STRUST."],
  [/EXPIRED|NOT_YET_VALID/, "Have the server's certificate renewed in STRUST, and check this machine's clock."],
  [
    /SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/,
    'Export its authority\'s certificate from STRUST, and name the file in "tls.ca".',
  ],
  [/WRONG_VERSION_NUMBER|PACKET_LENGTH|EPROTO/, `This port does not speak TLS. Use SAP's HTTPS port. ${PORT_ADVICE}`],
  [/ECONNRESET|^HPE_/, `This port may want https://, or may not be for HTTP at all. ${PORT_ADVICE}`],
  [
    /ETIMEDOUT/,
    "The port is open and nothing answers. Ask whether a proxy is in between, or SAP's work processes are all busy.",
  ],
];

export async function* checkHttp(http: SapHttp, { url, auth, tls, client }: SapHttpOptions): Check {
  const { protocol, hostname, port } = new URL(url);
  const isSecure = protocol === "https:";
  if (!(yield* checkNetwork("HTTP", hostname, Number(port || (isSecure ? 443 : 80)), PORT_ADVICE))) return false;
  if (!isSecure && !isLoopback(hostname))
    yield warning("HTTP encryption", "Passwords and data travel unencrypted.", "Use SAP's https:// address.");

  const reply = await http.send({ path: PING }).catch(asProblem);
  if (reply instanceof Problem) {
    yield explainHttpError("HTTP logon", reply);
    return false;
  }
  if (isSecure) yield ok("HTTP encryption", "The server's certificate is trusted.");
  if (reply.ok && !isLogonPage(reply)) {
    const who =
      auth && "user" in auth
        ? `as ${auth.user}`
        : auth
          ? "with a token"
          : tls
            ? "with the certificate"
            : "without a logon";
    yield ok("HTTP logon", `SAP answers ${who}, in ${client ? `client ${client}` : "its default client"}.`);
    return true;
  }
  if (reply.status === 403 || reply.status === 404) {
    const text = `${PING} answers ${reply.status}, so the logon is not proven yet.`;
    yield warning(
      "HTTP logon",
      text,
      'Nothing needs that service. If all else fails too, check that "url" ends after the port.',
    );
    return true;
  }
  yield explainReply("HTTP logon", reply, "");
  return false;
}

/** For a `catch` whose caller explains the problem. A defect stays one. */
export function asProblem(error: unknown): Problem {
  return attempt(() => {
    throw error;
  });
}

export function explainHttpError(step: string, error: Problem): Finding {
  const { message } = error;
  if (error instanceof LogonError) return { ...failed(step, message, logonFix(message)), isLogon: true };
  const code = codeOf(error.cause) ?? "";
  return failed(step, message, LINE_FIXES.find(([pattern]) => pattern.test(code))?.[1]);
}

function logonFix(message: string): string {
  if (message.includes("token service")) return 'Check "tokenUrl", "clientId", "clientSecret" and "scope".';
  if (message.includes("client certificate"))
    return 'Give "tls" a certificate whose authority is in STRUST, and map it to a user in CERTRULE.';
  return 'Check user, password and "client". In SU01 the user must be unlocked, with a password that is not initial. A few more wrong tries will lock it.';
}

function isLogonPage({ text }: HttpReply): boolean {
  return /type\s*=\s*["']?password|SAMLRequest/i.test(text);
}

/** For a reply that is not the one hoped for. `whenMissing` is the fix for 403 and 404. */
export function explainReply(step: string, reply: HttpReply, whenMissing: string): Finding {
  const { status, target } = reply;
  if (isLogonPage(reply) || (status >= 300 && status < 400)) {
    const fix = "Use an address that takes a technical user, not a portal's or one behind single sign-on.";
    return failed(step, `A logon page or a redirect came back (${target}).`, fix);
  }
  const text = `SAP answered ${status}${reply.text && `: ${gist(reply.text)}`} (${target})`;
  if (status === 403 || status === 404) return failed(step, text, whenMissing);
  if (status === 500) return failed(step, text, "Look in ST22, and for OData in /IWFND/ERROR_LOG.");
  return failed(
    step,
    text,
    status > 500
      ? "SAP is down or overloaded behind its web server. Try again later, or ask its administrators."
      : undefined,
  );
}
