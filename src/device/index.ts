import { Device, type DeviceParts } from "./device.ts";
import { httpTransport, type ServerAddress } from "./http.ts";
import { MemoryStorage } from "./memory-storage.ts";

export { Problem, type ProblemCode } from "../base/problem.ts";
export type { PlantObject } from "../content/objects.ts";
export type { TraitType } from "../content/traits.ts";
export type { Value } from "../model/definition.ts";
export type { Device, DeviceListener, EditOptions, TraitOptions } from "./device.ts";
export type { Refusal, Transport } from "./protocol.ts";
export type { DeviceStorage, OutboxEntry } from "./storage.ts";
export { httpTransport, MemoryStorage };

export interface DeviceOptions extends ServerAddress, Partial<DeviceParts> {}

/** Opens a device. Unless given other storage it keeps its data in memory, and it syncs only when asked. */
export function openDevice(options: DeviceOptions): Promise<Device> {
  const { storage = new MemoryStorage(), transport = httpTransport(options), pageSize } = options;
  return Device.open({ storage, transport, pageSize });
}
