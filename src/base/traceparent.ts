// W3C Trace Context. Walkdown records no spans, so it passes a caller's context on as it is.

const TRACEPARENT = /^(?!ff)([\da-f]{2})-(?!0{32})([\da-f]{32})-(?!0{16})([\da-f]{16})-([\da-f]{2})(-.*)?$/;

/** In the form of version 00. Undefined for a header that the standard says to ignore. */
export function parseTraceparent(header: unknown): string | undefined {
  const [, version, trace, parent, flags, rest] = TRACEPARENT.exec(typeof header === "string" ? header : "") ?? [];
  return version === undefined || (version === "00" && rest) ? undefined : `00-${trace}-${parent}-${flags}`;
}

/** Begins a trace with the UUID as its id. It is marked as sampled, or else receivers would drop their own spans. */
export function traceparentFrom(uuid: string): string {
  const id = uuid.replaceAll("-", "");
  return `00-${id}-${id.slice(16)}-01`;
}

export function traceIdOf(traceparent: string): string {
  return traceparent.slice(3, 35);
}
