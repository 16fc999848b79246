import { Device } from "../../device/device.ts";
import { httpFieldServer, httpTransport } from "../../device/http.ts";
import { openIndexedDbFiles } from "../../device/indexeddb-files.ts";
import { openIndexedDbStorage } from "../../device/indexeddb-storage.ts";
import { AutoSync } from "./sync/auto-sync.ts";

export interface Field {
  device: Device;
  sync: AutoSync;
  close(): Promise<void>;
}

/** Opens a user's data on this device. Each user has their own, so a shared phone mixes up nobody's outbox. */
export async function openField(userId: string): Promise<Field> {
  const name = `walkdown-${userId}`;
  const storage = await openIndexedDbStorage(name);
  const fileStorage = await openIndexedDbFiles(`${name}-files`);
  const address = { url: location.origin };
  const device = await Device.open({
    storage,
    fileStorage,
    transport: httpTransport(address),
    server: httpFieldServer(address),
  });
  // Without this a browser may clear the storage when space runs short. A refusal changes nothing else.
  void navigator.storage?.persist?.();

  const tabs = new BroadcastChannel(name);
  tabs.onmessage = () => void device.refresh();
  const unsubscribe = device.subscribe((cause) => {
    if (cause !== "other-tab") tabs.postMessage("changed");
  });

  const stopTelling = device.files.subscribe(() => tabs.postMessage("changed"));
  const sync = new AutoSync(device);
  const stopSync = sync.start();
  return {
    device,
    sync,
    close() {
      stopSync();
      unsubscribe();
      stopTelling();
      tabs.close();
      return device.close();
    },
  };
}
