import { Button, Group, Stack, Text } from "@mantine/core";
import { IconCheck, IconLockOpen } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import { packageStatus } from "../../../content/progress.ts";
import { isConfirmed, isPackageFinished, packageRole, subPackagesOf } from "../../../content/work.ts";
import { formatShare } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { useObstacle } from "../browse/unlocking.ts";
import { useField, usePlant } from "../field-context.ts";
import { Question } from "../parts.tsx";
import { ClosingButtons } from "./closing-buttons.tsx";
import { DeliveryNotes } from "./delivery.tsx";
import { ProgressBar } from "./figures.tsx";
import { FinishDialog, nextPrompt, type Prompt } from "./finish-dialog.tsx";
import { describeStatus } from "./package-badges.tsx";
import { DOUBLE_TAP_MS } from "./task-row.tsx";

/** The package's own status beside its tasks' status, and the button that switches the first. */
export function PackageBar({ object }: { object: ContentObject }): ReactNode {
  const plant = usePlant();
  const { device, graph, model } = plant;
  const { sync } = useField();
  const status = packageStatus(graph, object);
  const { finished, openTasks, total, progress, confirmed, packages } = status;
  const [prompted, setPrompted] = useState<Prompt>();
  const [isAsking, setAsking] = useState(false);
  const hasOpenInside = subPackagesOf(graph, object).some((each) => !isPackageFinished(model, each));
  const switching = useAction();
  const isLocked = useObstacle(object)(packageRole(model, object)?.status) !== undefined;
  const isWeighted = packages === 0 && total > 0 && Math.abs(progress - (1 - openTasks.length / total)) > 0.005;

  function switchStatus(): void {
    setPrompted(undefined);
    switching.run(async () => {
      if (finished && !prompted) await device.reopenPackage(object.id);
      else await device.finishPackage(object.id).then(() => sync.handIn(object.id));
      await new Promise((resolve) => setTimeout(resolve, DOUBLE_TAP_MS));
    });
  }

  function begin(): void {
    const first = finished ? undefined : nextPrompt(plant, object, []);
    if (first) setPrompted(first);
    else switchStatus();
  }

  return (
    <Stack component="section" aria-label={t("Package status")} className="package-bar" gap="xs">
      <ErrorText error={switching.error} />
      <DeliveryNotes object={object} />
      {(finished || status.technicallyFinished) && <ClosingButtons object={object} />}
      <Group wrap="nowrap">
        <div className="grow">
          <Text fw={600} lh={1.3}>
            {t(isConfirmed(model, object) ? "Confirmed" : finished ? "Finished" : "Open")}
          </Text>
          <Text size="sm" c="dimmed" mb={4}>
            {describeStatus(status)}
            {isWeighted && ` · ${formatShare(progress)}`}
            {packages > 0 && ` · ${t("{0} confirmed", formatShare(confirmed))}`}
          </Text>
          <ProgressBar figures={status} />
        </div>
        {!isLocked && (
          <Button
            size="xl"
            px="lg"
            className="fixed"
            variant={finished ? "default" : "filled"}
            leftSection={finished ? <IconLockOpen /> : <IconCheck />}
            disabled={switching.busy}
            onClick={() => (!finished && hasOpenInside ? setAsking(true) : begin())}
          >
            {t(finished ? "Reopen" : "Finish")}
          </Button>
        )}
      </Group>
      {isAsking && (
        <Question
          title={t("Finish it all the same?")}
          yes={t("Finish")}
          onYes={async () => begin()}
          onClose={() => setAsking(false)}
        >
          {t("Packages inside this one are still open.")}
        </Question>
      )}
      {prompted && (
        <FinishDialog object={object} first={prompted} onFinish={switchStatus} onClose={() => setPrompted(undefined)} />
      )}
    </Stack>
  );
}
