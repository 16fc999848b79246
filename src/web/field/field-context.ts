import { createContext, use, useCallback, useSyncExternalStore } from "react";
import { Display } from "../../content/display.ts";
import type { ObjectGraph } from "../../content/graph.ts";
import type { Device } from "../../device/device.ts";
import type { Files } from "../../device/files.ts";
import { queryOf } from "../../device/http.ts";
import { localize } from "../../model/localize.ts";
import { Model } from "../../model/model.ts";
import { VOICE } from "../ui/format.ts";
import { builtInLabel, LANGUAGE } from "../ui/language.ts";
import type { Field } from "./open-field.ts";

export const FieldContext = createContext<Field | undefined>(undefined);

/** The device and its sync. The component is drawn again whenever the device changes. */
export function useField(): Field {
  const field = use(FieldContext);
  if (!field) throw new Error("useField needs a FieldContext.");
  const { device } = field;
  useSyncExternalStore(
    useCallback((listener: () => void) => device.subscribe(listener), [device]),
    () => device.version,
  );
  return field;
}

/** The device's files. The component is drawn again with each step of a transfer. */
export function useFiles(): Files {
  const { files } = useField().device;
  useSyncExternalStore(
    useCallback((listener: () => void) => files.subscribe(listener), [files]),
    () => files.version,
  );
  return files;
}

export interface Plant {
  device: Device;
  graph: ObjectGraph;
  /** With its labels in the user's language. */
  model: Model;
  display: Display;
}

const localized = new WeakMap<Model, Model>();
const plants = new WeakMap<Device, { version: number; plant: Plant }>();

/** The plant as it is now. The graph changes in place, so this object is new after each change, for use in `useMemo`. */
export function usePlant(): Plant {
  return plantOf(useField().device);
}

export function plantOf(device: Device): Plant {
  const known = plants.get(device);
  if (known?.version === device.version) return known.plant;
  const { graph, version } = device;
  const model = localized.get(graph.model) ?? new Model(localize(graph.model.definition, LANGUAGE, builtInLabel));
  localized.set(graph.model, model);
  const plant = { device, graph, model, display: new Display(model, graph.get, VOICE) };
  plants.set(device, { version, plant });
  return plant;
}

/** An address of the API, for the context that the device works in. */
export function inContext(device: Device, path: string, parameters: object = {}): string {
  return `${path}?${queryOf({ ...device.choice, ...parameters })}`;
}
