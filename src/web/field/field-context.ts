import { createContext, use, useCallback, useMemo, useSyncExternalStore } from "react";
import { Display } from "../../content/display.ts";
import type { ObjectGraph } from "../../content/graph.ts";
import type { Device } from "../../device/device.ts";
import type { Model } from "../../model/model.ts";
import { formatValue } from "../ui/format.ts";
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

export interface Plant {
  device: Device;
  graph: ObjectGraph;
  model: Model;
  display: Display;
}

/** The plant as it is now. The graph changes in place, so this object is new after each change, for use in `useMemo`. */
export function usePlant(): Plant {
  const { device } = useField();
  return useMemo(() => {
    const { graph } = device;
    return { device, graph, model: graph.model, display: new Display(graph.model, graph.get, formatValue) };
  }, [device, device.version]);
}
