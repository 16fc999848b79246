import { Button, Group } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import type { Page } from "../../../base/collections.ts";
import type { Conflict } from "../../../content/history.ts";
import { withOwners } from "../../../content/neighbours.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { obstacleToConfirming, unreadiness } from "../../../content/package-mutations.ts";
import { isConfirmed, isPackageFinished, packageRole } from "../../../content/work.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import { t } from "../../ui/language.ts";
import { useResource } from "../../ui/use-resource.ts";
import { useObstacle } from "../browse/unlocking.ts";
import { EditDialog } from "../editors/edit-dialog.tsx";
import { inContext, useField, usePlant } from "../field-context.ts";
import { Question, Remark } from "../parts.tsx";
import { missingSignatures } from "./finish-dialog.tsx";

const CLOSING_BUTTON = { h: "var(--touch)", px: "xs", size: "md", variant: "default" } as const;

/** What follows the work itself: signing, confirming, and the report. */
export function ClosingButtons({ object }: { object: ContentObject }): ReactNode {
  const plant = usePlant();
  const { device, graph, model } = plant;
  const [missing] = missingSignatures(plant, object);
  const { sync } = useField();
  const obstacle = useObstacle(object);
  const [signing, setSigning] = useState<PropertyDefinition>();
  // What was asked, which a sync may have made true meanwhile.
  const [asking, setAsking] = useState<"confirm" | "revoke">();
  const confirmed = isConfirmed(model, object);
  const unsigned = obstacle(missing?.property.name) ? undefined : missing?.property;
  const mayConfirm =
    packageRole(model, object)?.confirm &&
    !obstacleToConfirming(device.actor, object) &&
    (confirmed || !unreadiness(graph, object));
  function afterSigning(): void {
    setSigning(undefined);
    if (isPackageFinished(model, object)) sync.handIn(object.id);
  }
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
      {signing && <EditDialog object={object} property={signing} onClose={afterSigning} />}
      {asking === "confirm" && (
        <Question
          title={t("Confirm this package?")}
          yes={t("Confirm")}
          onYes={() => device.confirmPackage(object.id).then(() => sync.handIn(object.id))}
          onClose={close}
        >
          {t("That finishes it, and locks all of it until the confirmation is revoked.")}
          <ConflictWarning object={object} />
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

/** Once the package is locked, a conflict in it can no longer be settled for the other value. */
function ConflictWarning({ object }: { object: ContentObject }): ReactNode {
  const { device, graph, display } = usePlant();
  const { data } = useResource<Page<Conflict>>(inContext(device, "/api/conflicts", { limit: 1000 }));
  const inside = (data?.items ?? [])
    .flatMap((conflict) => graph.get(conflict.object) ?? [])
    .filter((each) => withOwners(graph, each).some(({ id }) => id === object.id));
  const titles = new Set(inside.map((each) => display.title(each)));
  return (
    titles.size > 0 && <Remark color="red">{t("Not reviewed yet: a conflict in {0}.", [...titles].join(", "))}</Remark>
  );
}
