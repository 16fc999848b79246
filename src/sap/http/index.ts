export type { TlsOptions } from "./connections.ts";
export { SoapFault } from "./envelope.ts";
export type { HttpAuth, OAuthClient } from "./logon.ts";
export { HttpError, type HttpReply } from "./reply.ts";
export { type HttpRequest, SapHttp, type SapHttpOptions } from "./transport.ts";
