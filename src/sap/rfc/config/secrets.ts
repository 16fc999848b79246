import { inspect } from "node:util";
import type { LogonParameters } from "../driver.ts";

const SECRET_OPTIONS = ["passwd", "newpass", "mysapsso", "mysapsso2", "x509cert", "extiddata"];
/** A SAProuter string carries each hop's password after /W/ or /P/. */
const ROUTE_PASSWORD = /(\/[WP]\/)([^/]+)/gi;
const MASK = "***";
/** Masking a shorter one would spell it out by what it garbles. */
const SHORTEST_MASKED = 4;

/** A copy that may be shown: no password or ticket, and a route without its passwords. */
export function withoutSecrets(parameters: LogonParameters): Record<string, string> {
  return Object.fromEntries(
    Object.entries(parameters)
      .filter(([name]) => !SECRET_OPTIONS.includes(name))
      .map(([name, value]) => [name, isRoute(value) ? value.replace(ROUTE_PASSWORD, `$1${MASK}`) : value]),
  );
}

/** Makes the parameters hide their secrets from `JSON.stringify` and `console.log`. */
export function concealed(parameters: Record<string, string>): LogonParameters {
  const shown = { value: () => withoutSecrets(parameters) };
  return Object.freeze(Object.defineProperties(parameters, { toJSON: shown, [inspect.custom]: shown }));
}

/** For text that others wrote, such as a library's error. */
export function maskSecrets(text: string, parameters: LogonParameters): string {
  return Object.entries(parameters)
    .flatMap(([name, value]) => (SECRET_OPTIONS.includes(name) ? [value] : routePasswords(value)))
    .filter((secret) => secret.length >= SHORTEST_MASKED)
    .reduce((rest, secret) => rest.replaceAll(secret, MASK), text);
}

function isRoute(value: string): boolean {
  return /^\/H\//i.test(value);
}

function routePasswords(value: string): string[] {
  return isRoute(value) ? [...value.matchAll(ROUTE_PASSWORD)].map(([, , password = ""]) => password) : [];
}
