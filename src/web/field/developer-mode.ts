import { useSession } from "../ui/session.ts";
import { useField } from "./field-context.ts";
import { useRemembered } from "./remembered.ts";

interface DeveloperMode {
  isOffered: boolean;
  isOn: boolean;
  set(isOn: boolean): void;
}

/** It changes only what this device draws, so it needs no right. It is kept from those who would only stumble on it. */
export function useDeveloperMode(): DeveloperMode {
  const { device } = useField();
  const isOffered = !!(useSession().user?.admin || device.profile?.developer);
  const [isWanted, setWanted] = useRemembered<true>("developer mode");
  return { isOffered, isOn: isOffered && !!isWanted, set: (isOn) => setWanted(isOn || undefined) };
}
