export { type GatewayPeer, type GatewayPeerOptions, startGatewayPeer } from "./gateway-peer.ts";
export { rfcServers, ServerManager, type ServerManagerOptions } from "./manager.ts";
export type { RfcServer, RfcServerOptions, ServerStatus } from "./server.ts";
