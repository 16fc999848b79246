import { X509Certificate } from "node:crypto";
import { statSync } from "node:fs";
import { isIP } from "node:net";
import { join } from "node:path";
import { toIso } from "../../base/json.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { readProxies } from "../../hub/objects/proxies.ts";
import { seal } from "../../hub/objects/sealed.ts";
import type { Hub } from "../../hub/setup.ts";
import type { Session } from "../../store/session.ts";
import { DATA_FOLDER } from "../project.ts";
import { readTls } from "../tls.ts";
import { error, needs, ok, orSound, type Subject, type Verdict, warning } from "./findings.ts";

const NOTICE_MS = 14 * 24 * 60 * 60_000;
const LOOPBACK = /^(localhost|127\.[\d.]+|::1|\[::1\])$/;
const SEE_DOCS = 'See "Reaching it from a phone" in docs/server.md.';

export async function checkSecrets({ directory, environment, database, project }: Subject): Promise<Verdict[]> {
  const data = join(directory, DATA_FOLDER);
  const mode = statSync(data, { throwIfNoEntry: false })?.mode ?? 0;
  const isOpenToAll = process.platform !== "win32" && (mode & 0o007) !== 0;
  const isShort = !!environment.WALKDOWN_SECRET && attempt(() => seal(environment, "")) instanceof Problem;
  return orSound(
    [
      isOpenToAll && warning(`Every user of this machine may enter ${data}.`, `Run "chmod 700 ${data}".`),
      isShort && error("WALKDOWN_SECRET is too short.", 'Make one with "openssl rand -base64 32".'),
      ...(database && project ? await checkProxies(project.hub) : []),
      ...(database ? await checkTokens(database) : []),
    ],
    "Nothing is exposed, unreadable or about to expire.",
  );
}

async function checkProxies(hub: Hub): Promise<(Verdict | false)[]> {
  return [...(await readProxies(hub, hub.database))].map(([id, proxy]) => {
    const header = attempt(() => proxy.authorization());
    const fix = "Give every server the WALKDOWN_SECRET and the variables that the credentials need.";
    return header instanceof Problem && error(`The proxy ${id}: ${header.message}`, fix);
  });
}

async function checkTokens({ db }: Session): Promise<Verdict[]> {
  const tokens = await db.selectFrom("tokens").select(["name", "expires_at"]).orderBy("name").execute();
  const lasts = ({ expires_at }: (typeof tokens)[number]): boolean =>
    expires_at === null || expires_at > Date.now() + NOTICE_MS;
  const renewed = new Set(tokens.filter(lasts).map(({ name }) => name));
  return tokens
    .filter(({ name }) => !renewed.has(name))
    .map(({ name, expires_at }) =>
      warning(
        `The token "${name}" is valid until ${toIso(expires_at ?? 0)}.`,
        'Give its holder a new one from "walkdown token create", and revoke this one.',
      ),
    );
}

export async function checkTls({ directory, environment, config }: Subject): Promise<Verdict[]> {
  if (!config) return needs("sound settings");
  const address = environment.WALKDOWN_URL || config.url;
  if (address && !URL.canParse(address))
    return [error("WALKDOWN_URL is no address.", "Write it as https://walkdown.example.com.")];
  const url = address ? new URL(address) : undefined;
  const tls = await readTls({ directory, config });
  if (tls) return checkCertificate(new X509Certificate(String(tls.cert)), url);

  if (url?.protocol === "https:") {
    const message = "A proxy must be providing HTTPS, but none is trusted, so all callers share its address.";
    return config.trustedProxies ? [ok("A proxy provides HTTPS.")] : [warning(message, 'Name it in "trustedProxies".')];
  }
  if ([config.host, url?.hostname].every((host) => host === undefined || LOOPBACK.test(host)))
    return [ok("Plain HTTP, for this machine only.")];
  return [warning("Over plain HTTP, passwords travel readable and phones keep no app for offline use.", SEE_DOCS)];
}

function checkCertificate(certificate: X509Certificate, url: URL | undefined): Verdict[] {
  const [from, to, now] = [Date.parse(certificate.validFrom), Date.parse(certificate.validTo), Date.now()];
  const host = url?.hostname.replace(/^\[|\]$/g, "");
  const fitsHost = !host || (isIP(host) ? certificate.checkIP(host) : certificate.checkHost(host));
  const renew = "Renew it. The server reads the files again within an hour.";
  return orSound(
    [
      from > now && error(`The certificate is not valid before ${toIso(from)}.`, "Check this machine's clock."),
      to < now && error(`The certificate expired at ${toIso(to)}.`, renew),
      to >= now && to < now + NOTICE_MS && warning(`The certificate expires at ${toIso(to)}.`, renew),
      !fitsHost && error(`The certificate is not for ${host}.`, 'Get one for that name, or correct "url".'),
    ],
    `The certificate is valid until ${toIso(to)}.`,
  );
}
