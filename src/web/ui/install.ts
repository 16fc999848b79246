import { Observable, useObservable } from "./observable.ts";

interface InstallPrompt extends Event {
  prompt(): Promise<unknown>;
}

const offer = new Observable<InstallPrompt | undefined>(undefined);

addEventListener("beforeinstallprompt", (event) => offer.set(event as InstallPrompt));
addEventListener("appinstalled", () => offer.set(undefined));

/** Opens the browser's install dialog. Undefined where the app is installed, or only the browser's menu can do it. */
export function useInstall(): (() => void) | undefined {
  const prompt = useObservable(offer);
  return prompt && (() => void prompt.prompt().finally(() => offer.set(undefined)));
}
