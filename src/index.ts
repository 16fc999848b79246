/// <reference types="node" preserve="true" />
export type { ChannelEvent, ServerFrame } from "./api/channels.ts";
export type { LogType } from "./api/hub.ts";
export type {
  AccountChanges,
  AccountContext,
  Claims,
  ExternalAuth,
  OidcSettings,
  SamlSettings,
  SignOnContext,
  SsoSettings,
} from "./auth/sso/settings.ts";
export type { Json } from "./base/json.ts";
export type { Principal } from "./base/principal.ts";
export type { PlantObject } from "./content/objects.ts";
export type { LiveSource } from "./exchange/live/opc-ua.ts";
export type { LinkedSnapshot, ObjectSnapshot, TaskSnapshot, TriggerPayload } from "./exchange/triggers.ts";
export type { SyncOperation } from "./hub/acting.ts";
export type {
  BusinessObjectInfo,
  ContentAccess,
  Handler,
  IndexValues,
  LocalContext,
  LocalFunction,
  LocalOperation,
  RemoteContext,
  RemoteOperation,
  StepContext,
  StepLog,
} from "./hub/handlers.ts";
export type { LogInput } from "./hub/log.ts";
export type { Incoming } from "./maintenance/incoming.ts";
export { plantMaintenance } from "./maintenance/index.ts";
export type { Value } from "./model/definition.ts";
export type { ChannelSettings } from "./server/channels/config.ts";
export { type Config, defineConfig } from "./server/config.ts";
export type { Limits } from "./server/security-config.ts";
export type { Hook, HookContent, HookContext, Hooks } from "./sync/hooks.ts";
