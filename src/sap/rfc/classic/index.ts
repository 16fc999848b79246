export { type DecodedFrame, decodeFrames } from "./decode.ts";
export { classicDriver } from "./driver.ts";
export type { UnitHooks } from "./inbound-units.ts";
export type { Caller } from "./logon.ts";
export type { CallContext, Handler, RfcFunction } from "./responder.ts";
export { type SystemPeer, type SystemPeerOptions, startSystemPeer } from "./system-peer.ts";
