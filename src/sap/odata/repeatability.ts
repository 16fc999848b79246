import { v5 as deriveId } from "uuid";
import type { HttpReply } from "../http/reply.ts";
import type { ODataVersion } from "./metadata.ts";

/** What lets a service know a repeated write, and answer it as it did the first time. Keep both values for every try. */
export interface Repeatable {
  /** A UUID. */
  id: string;
  firstSent: Date;
  /** Gets the service's word on it, such as "accepted" or "unsupported". Undefined means that it has said nothing. */
  onResult?: ((result: string | undefined) => void) | undefined;
}

/** SAP Gateway has headers of its own, which are older than those of OASIS. `place` counts the requests of a batch. */
export function repeatHeaders(
  repeat: Repeatable | undefined,
  version: ODataVersion,
  place?: number,
): Record<string, string> {
  if (!repeat) return {};
  const id = place === undefined ? repeat.id : deriveId(`request ${place}`, repeat.id);
  if (version === 4)
    return { "Repeatability-Request-ID": id, "Repeatability-First-Sent": repeat.firstSent.toUTCString() };
  return {
    RequestID: id.replaceAll("-", "").toUpperCase(),
    RepeatabilityCreation: repeat.firstSent.toISOString().slice(0, 19),
  };
}

export function repeatResult(reply: HttpReply | undefined): string | undefined {
  return (reply?.headers.repeatabilityresult ?? reply?.headers["repeatability-result"])?.toString().toLowerCase();
}
