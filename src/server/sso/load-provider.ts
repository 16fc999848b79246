import { createPrivateKey, X509Certificate } from "node:crypto";
import { resolve } from "node:path";
import type { JSONWebKeySet } from "jose";
import type { OidcProvider } from "../../auth/sso/oidc.ts";
import { isSafeAddress } from "../../auth/sso/provider.ts";
import type { SamlProvider } from "../../auth/sso/saml.ts";
import type { OidcSettings, SamlSettings } from "../../auth/sso/settings.ts";
import { isRecord } from "../../base/collections.ts";
import { messageOf } from "../../base/problem.ts";
import { readTextFile } from "../../exchange/text.ts";
import type { Database } from "../../store/database.ts";

export type Provider = OidcProvider | SamlProvider;

interface Place {
  directory: string;
  database: Database;
  /** Asked for each use, since a server may learn its address only when it listens. */
  addressOf(route: "callback" | "acs" | "metadata"): string;
}

/** Reads the files that the settings name. Each protocol's libraries load only where it is used. */
export function loadProvider(settings: OidcSettings | SamlSettings, place: Place): Promise<Provider> {
  return settings.protocol === "oidc" ? loadOidc(settings, place) : loadSaml(settings, place);
}

async function loadOidc(settings: OidcSettings, { directory, addressOf }: Place): Promise<Provider> {
  const { OidcProvider } = await import("../../auth/sso/oidc.ts");
  const { keys } = settings;
  const fixed = typeof keys === "string" ? await read(directory, keys, toKeySet) : keys;
  return new OidcProvider(settings, fixed, () => addressOf("callback"));
}

function toKeySet(text: string): JSONWebKeySet {
  const set: unknown = JSON.parse(text);
  if (isRecord(set) && Array.isArray(set.keys) && set.keys.length > 0) return { keys: set.keys };
  throw new Error('It is no key set: it has no "keys".');
}

async function loadSaml(settings: SamlSettings, { directory, database, addressOf }: Place): Promise<Provider> {
  const { SamlProvider } = await import("../../auth/sso/saml.ts");
  const { readSamlMetadata } = await import("./saml-metadata.ts");
  const { metadata, own } = settings;
  const certificate = (given: string): Promise<string> =>
    read(directory, given, (pem) => new X509Certificate(pem).toString());
  const privateKey = (given: string): Promise<string> =>
    read(directory, given, (pem) => createPrivateKey(pem).export({ type: "pkcs8", format: "pem" }).toString());

  const described = metadata ? await read(directory, metadata, (xml) => readSamlMetadata(xml, settings.issuer)) : {};
  const { issuer = "", signOnUrl = "", certificates = [] } = { ...described, ...settings };
  if (!isSafeAddress(signOnUrl)) throw new Error(`Its sign-on address ${signOnUrl} must start with https://.`);
  const complete = {
    ...settings,
    issuer,
    signOnUrl,
    certificates: await Promise.all(certificates.map(certificate)),
    ...(own && {
      own: { privateKey: await privateKey(own.privateKey), certificate: await certificate(own.certificate) },
    }),
  };
  return new SamlProvider(complete, database, addressOf);
}

/** `given` is PEM text or a path. A fault never quotes what may be a key. */
async function read<T>(directory: string, given: string, parse: (text: string) => T): Promise<T> {
  const isPath = !given.includes("-----BEGIN");
  if (isPath && given.length > 400) throw new Error("A key or certificate lacks its -----BEGIN line.");
  try {
    return parse(isPath ? (await readTextFile(resolve(directory, given))).text : given);
  } catch (cause) {
    throw new Error(`${isPath ? given : "A key or certificate"} cannot be used. ${messageOf(cause)}`);
  }
}
