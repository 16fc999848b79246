import { Button } from "@mantine/core";
import { IconAlertTriangle, IconCamera } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Problem } from "../../../base/problem.ts";
import { documentClassFor, faultReportClass, faultReportLinks } from "../../../content/creations.ts";
import { documentsOf, faultReportsOf } from "../../../content/documents.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { plural, t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { STEP, useGoTo } from "../browse/place.ts";
import { addFile } from "../documents/file-content.ts";
import { PickButton } from "../documents/pick-button.tsx";
import { CreateDialog } from "../editors/create-dialog.tsx";
import { usePlant } from "../field-context.ts";

const CONTROL = { h: "var(--touch)", size: "md", px: "xs", flex: "1 1 auto" } as const;

/** What a task that has found a problem offers: a photo, and a fault report. */
export function FaultOffer({ task, onReport }: { task: ContentObject; onReport(): void }): ReactNode {
  const { device, graph } = usePlant();
  const adding = useAction();
  const goTo = useGoTo();
  const [report] = faultReportsOf(graph, task);
  const takesPhotos = !(documentClassFor(device.actor, task) instanceof Problem);
  if (!report && !takesPhotos && !faultReportClass(device.actor)) return null;
  return (
    <>
      <div className="task-controls task-offer">
        {report ? (
          <Button {...CONTROL} variant="default" onClick={() => goTo({ href: `/objects/${report.id}`, state: STEP })}>
            {t("Show the fault report")}
          </Button>
        ) : (
          <>
            {takesPhotos && (
              <PickButton
                look={CONTROL}
                icon={IconCamera}
                label={t("Photo")}
                isCamera
                busy={adding.busy}
                onPick={(file) => adding.run(() => addFile(device, task.id, file))}
              />
            )}
            {faultReportClass(device.actor) && (
              <Button
                {...CONTROL}
                variant="light"
                color="red"
                leftSection={<IconAlertTriangle size={20} />}
                onClick={onReport}
              >
                {t("Report a fault")}
              </Button>
            )}
          </>
        )}
      </div>
      <ErrorText error={adding.error} />
    </>
  );
}

export function FaultDialog({ task, onClose }: { task: ContentObject; onClose(): void }): ReactNode {
  const { device, graph, display } = usePlant();
  const className = faultReportClass(device.actor)?.name;
  const documents = documentsOf(graph, task).length;
  if (className === undefined) return null;
  const kept =
    documents > 0 ? plural(documents, "{0} photo or file goes with it.", "{0} photos or files go with it.") : "";
  return (
    <CreateDialog
      className={className}
      given={faultReportLinks(graph, className, task)}
      note={`${t("Found at: {0}.", display.title(task))} ${kept}`}
      onCreate={(values) => device.reportFault(task.id, values, className)}
      onClose={onClose}
    />
  );
}
