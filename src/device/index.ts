import type { ContextChoice } from "../content/access.ts";
import { Device, type DeviceParts } from "./device.ts";
import { MemoryFileStorage } from "./file-storage.ts";
import { httpFieldServer, httpTransport, type ServerAddress } from "./http.ts";
import { MemoryStorage } from "./memory-storage.ts";

export type { Push, SearchReply } from "../api/field.ts";
export { Problem, type ProblemCode } from "../base/problem.ts";
export type { NewDocument } from "../content/creations.ts";
export type { Criteria, Criterion } from "../content/find/criteria.ts";
export type { PlantObject } from "../content/objects.ts";
export type { PasteOptions } from "../content/reuse/copying.ts";
export type { TraitType } from "../content/traits.ts";
export type { Value } from "../model/definition.ts";
export type { Device, DeviceListener, EditOptions, SyncOptions, TraitOptions } from "./device.ts";
export type { FieldServer } from "./field-server.ts";
export type { FileStorage } from "./file-storage.ts";
export type { PendingFile } from "./files.ts";
export type { BranchState } from "./holdings.ts";
export type { Refusal, Transport } from "./protocol.ts";
export type { PushOptions, PushOutcome } from "./pushes.ts";
export type { DeviceStorage, OutboxEntry, SyncMode } from "./storage.ts";
export { httpTransport, MemoryFileStorage, MemoryStorage };

export interface DeviceOptions extends ServerAddress, ContextChoice, Partial<DeviceParts> {}

/** Opens a device. Unless given other storage it keeps its data in memory, and it syncs only when asked. */
export async function openDevice(options: DeviceOptions): Promise<Device> {
  const { storage = new MemoryStorage(), transport = httpTransport(options), pageSize } = options;
  const { fileStorage = new MemoryFileStorage(), server = httpFieldServer(options), application, context } = options;
  const device = await Device.open({ storage, transport, fileStorage, server, pageSize });
  if (application !== undefined || context !== undefined) await device.choose({ application, context });
  return device;
}
