import { Button } from "@mantine/core";
import { IconCloudOff, IconZoomQuestion } from "@tabler/icons-react";
import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import type { ChildCounts } from "../../../api/field.ts";
import { chunks } from "../../../base/collections.ts";
import { api } from "../../ui/api.ts";
import { problemText, t } from "../../ui/language.ts";
import { useObservable } from "../../ui/observable.ts";
import { Loading, Notice } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { inContext, useField } from "../field-context.ts";

const MOST_COUNTED = 300;

/** Stands in for a level that is not on the device, and fetches it unless the user has chosen to be offline. */
export function LevelGate({ id }: { id: string }): ReactNode {
  const { device, sync } = useField();
  const { state } = useObservable(sync.status);
  const loading = useAction();
  const [tried, setTried] = useState<string>();
  const load = (): void => loading.run(() => device.loadLevel(id).then(() => setTried(id)));
  const loadsItself = device.isPartial && device.mode !== "offline";
  const loadByItself = useEffectEvent(() => loadsItself && load());
  // biome-ignore lint/correctness/useExhaustiveDependencies: another level, or a network that has come back, calls for a try
  useEffect(() => void loadByItself(), [id, state === "online"]);

  if (!device.isPartial || (tried === id && !loading.busy)) {
    return (
      <Notice icon={IconZoomQuestion} title={t("This object is not on this device")}>
        {t("It may be new, deleted, or not yours to see.")}
      </Notice>
    );
  }
  if (loading.busy || (loadsItself && !loading.error)) return <Loading />;
  const action = (
    <Button size="lg" variant="default" mt="sm" onClick={load}>
      {t("Download")}
    </Button>
  );
  return (
    <Notice icon={IconCloudOff} title={t("This level is not on this device")} action={action}>
      {loading.error && problemText(loading.error)}
    </Notice>
  );
}

/** The server's counts for objects whose children are not on the device. Without a network there are none. */
export function useServerCounts(ids: string[], view: string): Record<string, ChildCounts> {
  const { device } = useField();
  const [counts, setCounts] = useState<Record<string, ChildCounts>>({});
  const wanted = device.mode === "offline" ? "" : ids.slice(0, MOST_COUNTED).join();
  useEffect(() => {
    for (const some of chunks(wanted.split(",").filter(Boolean), 100)) {
      api<typeof counts>("GET", inContext(device, "/api/counts", { ids: some, view })).then(
        (more) => setCounts((known) => ({ ...known, ...more })),
        () => {},
      );
    }
  }, [device, wanted, view]);
  return counts;
}
