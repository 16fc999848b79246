import { Button, Group, Stack, Text } from "@mantine/core";
import { IconCheck, IconLockOpen } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import type { ContentObject } from "../../../content/objects.ts";
import { obstacleToConfirming, unreadiness } from "../../../content/package-mutations.ts";
import { packageStatus } from "../../../content/progress.ts";
import { isConfirmed, packageRole } from "../../../content/work.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import { formatShare } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { useObstacle } from "../browse/unlocking.ts";
import { EditDialog } from "../editors/edit-dialog.tsx";
import { useField, usePlant } from "../field-context.ts";
import { Question } from "../parts.tsx";
import { DeliveryNotes } from "./delivery.tsx";
import { ProgressBar } from "./figures.tsx";
import { FinishDialog, nextToAsk } from "./finish-dialog.tsx";
import { describeStatus } from "./package-badges.tsx";
import { DOUBLE_TAP_MS } from "./task-row.tsx";

const CLOSING_BUTTON = { h: "var(--touch)", px: "xs", size: "md", variant: "default" } as const;

/** The package's own status beside its tasks' status, and the button that switches the first. */
export function PackageBar({ object }: { object: ContentObject }): ReactNode {
  const plant = usePlant();
  const { device, graph, model } = plant;
  const { sync } = useField();
  const status = packageStatus(graph, object);
  const { finished, openTasks, total, progress, confirmed, packages } = status;
  const [prompted, setPrompted] = useState<ContentObject>();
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
            onClick={() => {
              const first = finished ? undefined : nextToAsk(plant, object, []);
              if (first) setPrompted(first);
              else switchStatus();
            }}
          >
            {t(finished ? "Reopen" : "Finish")}
          </Button>
        )}
      </Group>
      {prompted && (
        <FinishDialog object={object} first={prompted} onFinish={switchStatus} onClose={() => setPrompted(undefined)} />
      )}
    </Stack>
  );
}

/** What follows the work itself: signing, confirming, and the report. */
function ClosingButtons({ object }: { object: ContentObject }): ReactNode {
  const { device, graph, model } = usePlant();
  const { sync } = useField();
  const obstacle = useObstacle(object);
  const [signing, setSigning] = useState<PropertyDefinition>();
  // What was asked, which a sync may have made true meanwhile.
  const [asking, setAsking] = useState<"confirm" | "revoke">();
  const confirmed = isConfirmed(model, object);
  const unsigned = model
    .class(object.class)
    .properties.find(
      ({ name, type, readOnly }) => type === "signature" && !readOnly && !(name in object.values) && !obstacle(name),
    );
  const mayConfirm =
    packageRole(model, object)?.confirm &&
    !obstacleToConfirming(device.actor, object) &&
    (confirmed || !unreadiness(graph, object));
  const close = (): void => setAsking(undefined);
  return (
    <Group grow gap="xs">
      {unsigned && (
        <Button {...CLOSING_BUTTON} onClick={() => setSigning(unsigned)}>
          {t("Sign")}
        </Button>
      )}
      {mayConfirm && (
        <Button {...CLOSING_BUTTON} onClick={() => setAsking(confirmed ? "revoke" : "confirm")}>
          {t(confirmed ? "Revoke" : "Confirm")}
        </Button>
      )}
      <Button {...CLOSING_BUTTON} component={Link} href={`/reports/${object.id}`}>
        {t("Report")}
      </Button>
      {signing && <EditDialog object={object} property={signing} onClose={() => setSigning(undefined)} />}
      {asking === "confirm" && (
        <Question
          title={t("Confirm this package?")}
          yes={t("Confirm")}
          onYes={() => device.confirmPackage(object.id).then(() => sync.handIn(object.id))}
          onClose={close}
        >
          {t("That finishes it, and locks all of it until the confirmation is revoked.")}
        </Question>
      )}
      {asking === "revoke" && (
        <Question
          title={t("Revoke the confirmation?")}
          yes={t("Revoke")}
          onYes={() => device.revokeConfirmation(object.id)}
          onClose={close}
        >
          {t("The package can then be changed again.")}
        </Question>
      )}
    </Group>
  );
}
