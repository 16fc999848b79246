export type { LogType } from "./api/hub.ts";
export type { Json } from "./base/json.ts";
export type { PlantObject } from "./content/objects.ts";
export type { LiveSource } from "./exchange/live/opc-ua.ts";
export type { LinkedSnapshot, ObjectSnapshot, TaskSnapshot, TriggerPayload } from "./exchange/triggers.ts";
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
export type { Value } from "./model/definition.ts";
export { type Config, defineConfig } from "./server/config.ts";
export type { Hook, HookContent, HookContext, Hooks } from "./sync/hooks.ts";
