import { IncomingMessage } from "node:http";

/**
 * Once a server takes any upgrade, Node hands it every request that offers one, unparsed. Java's HTTP client offers
 * HTTP/2 with each plain request, and must still be served. Node 20 has no option for that, but asks the request.
 */
export function upgradingOnly(paths: string[]): typeof IncomingMessage {
  return class extends IncomingMessage {
    declare offersUpgrade: boolean | undefined;

    get upgrade(): boolean {
      if (!this.offersUpgrade) return false;
      return this.headers.upgrade?.toLowerCase() === "websocket" && paths.includes(this.url?.split("?")[0] ?? "");
    }

    set upgrade(isOffered: boolean) {
      this.offersUpgrade = isOffered;
    }
  };
}
