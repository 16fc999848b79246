import { Progress } from "@mantine/core";
import { IconCloudDownload } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { formatCount } from "../../ui/format.ts";
import { problemText, t } from "../../ui/language.ts";
import { useObservable } from "../../ui/observable.ts";
import { Failure, Notice } from "../../ui/states.tsx";
import { useField } from "../field-context.ts";
import { Frame } from "../frame.tsx";

/** Stands in for the whole app until the plant is complete, so that half a plant never looks ready. */
export function FirstDownload(): ReactNode {
  const { device, sync } = useField();
  const { error } = useObservable(sync.status);
  const { received = 0, total } = device.progress ?? {};
  const soFar = total ? t("{0} of {1} objects", formatCount(received), formatCount(total)) : "";
  return (
    <Frame title="Walkdown">
      {error ? (
        <Failure
          title={t("The plant is not on this device yet")}
          error={soFar ? `${problemText(error)} ${t("The download will go on from {0}.", soFar)}` : error}
          onRetry={sync.poll}
        />
      ) : (
        <Notice icon={IconCloudDownload} color="petrol" title={t("Getting the plant")}>
          <Progress
            my="sm"
            size="lg"
            aria-label={t("Download")}
            value={total ? (100 * received) / total : 5}
            animated
          />
          {soFar || t("Stay on the network until this is done.")}
        </Notice>
      )}
    </Frame>
  );
}
