import { t } from "../../ui/language.ts";

/** The part of Web NFC that is used here. Only Chrome on Android has it, and TypeScript does not describe it. */
interface NfcReader {
  onreading: ((event: { serialNumber: string }) => void) | null;
  onreadingerror: (() => void) | null;
  scan(options: { signal: AbortSignal }): Promise<void>;
}

declare global {
  interface Window {
    NDEFReader?: new () => NfcReader;
  }
}

export function hasNfc(): boolean {
  return window.NDEFReader !== undefined;
}

/** Resolves to the id of the next tag that is held to the device. The browser wants a tap before it asks. */
export function readTagId(signal: AbortSignal): Promise<string> {
  return new Promise((resolve, reject) => {
    if (!window.NDEFReader) throw new Error(t("This browser cannot read NFC tags."));
    const reader = new window.NDEFReader();
    const fail = (): void => reject(new Error(t("This tag could not be read. Try again.")));
    reader.onreading = ({ serialNumber }) => (serialNumber ? resolve(serialNumber) : fail());
    reader.onreadingerror = fail;
    reader.scan({ signal }).catch(reject);
  });
}
