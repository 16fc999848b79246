import { useRegisterSW } from "virtual:pwa-register/react";
import type { ReactNode } from "react";
import { Banner } from "./banner.tsx";
import { t } from "./language.ts";

const CHECK_EVERY_MS = 60 * 60_000;

/** Installs the service worker that makes the app start offline, and offers a new version when one is ready. */
export function UpdateNotice(): ReactNode {
  const { needRefresh, updateServiceWorker } = useRegisterSW({
    // An installed app may stay open for days. A check that finds no network is simply made again later.
    onRegisteredSW: (_, registration) => setInterval(() => registration?.update().catch(() => {}), CHECK_EVERY_MS),
  });
  return (
    needRefresh[0] && (
      <Banner color="blue" action={t("Update")} onAction={updateServiceWorker}>
        {t("A new version is ready. Your entries stay as they are.")}
      </Banner>
    )
  );
}
