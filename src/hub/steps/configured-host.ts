import { Problem } from "../../base/problem.ts";
import type { Compilation } from "../config/compilation.ts";
import { textsNamed } from "../config/texts.ts";
import { wildcard } from "../config/wildcard.ts";
import { expand } from "./template.ts";

/** Stands for each of a message's values. */
export const ANY_VALUE = "\0";

const BELOW_A_DOMAIN = /^https?:\/\/.*\0[^\0]*\.[\w-]+\.[a-z][\w-]*(:[\d\0]+)?$/is;
/** The scheme and the host, where no placeholder is part of them. */
const FIXED_HOST = /^https?:\/\/(\[[\da-f:.]+\]|[^{}:@/?#\\]+)(?=$|[/?#]|:[^@/]*(\/|$))/i;

/**
 * A message may choose among the hosts that the project names, or a name below a fixed domain, but no other.
 * `pattern` is the address with `ANY_VALUE` for its placeholders, and `url` the same with their values.
 */
export function requireConfiguredHost(pattern: string, url: URL, compilation: Compilation): void {
  const [origin = ""] = /^[^/?#]*\/*[^/?#\\]*/.exec(pattern) ?? [];
  if (!origin.includes(ANY_VALUE) || BELOW_A_DOMAIN.test(origin)) return;
  const { outboundHosts = [] } = compilation.surroundings.code;
  if (outboundHosts.some((listed) => wildcard(listed)(url.hostname))) return;
  if (hostsIn(compilation).includes(url.hostname)) return;
  throw new Problem(
    "invalid_value",
    `The message chose the host ${url.hostname}, which the project does not name. If it is right, add it to "outboundHosts" in walkdown.config.ts, and restart the server and the message.`,
  );
}

function hostsIn({ source, surroundings }: Compilation): string[] {
  return textsNamed("url", source).flatMap(({ text }) => {
    const [address = ""] = FIXED_HOST.exec(expand(text, surroundings.variables)) ?? [];
    return URL.canParse(address) ? new URL(address).hostname : [];
  });
}
