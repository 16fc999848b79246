import { Progress } from "@mantine/core";
import { IconCloudDownload, IconRefresh, IconX } from "@tabler/icons-react";
import type { ReactNode } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import type { BranchState } from "../../../device/holdings.ts";
import { formatCount, formatMoment } from "../../ui/format.ts";
import { problemText, t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { useField, useFiles, usePlant } from "../field-context.ts";
import { ActionRow, Labelled, Remark, RowButton } from "../parts.tsx";

/** Offers to keep an object's branch on the device, or says how far that has got. */
export function BranchRow({ object }: { object: ContentObject }): ReactNode {
  const { device, model } = usePlant();
  const { sync } = useField();
  const starting = useAction();
  const branch = device.branchState(object.id);
  const hasFiles = model.definition.classes.some(({ properties }) => properties.some(({ type }) => type === "file"));
  if (branch) return <BranchStateRow branch={branch} label={t("Kept offline")} isOwn={branch.id === object.id} />;
  if (!device.isPartial && !hasFiles) return null;
  return (
    <>
      <ActionRow
        icon={IconCloudDownload}
        onClick={() => starting.run(() => sync.byUser(() => device.downloadBranch(object.id)))}
      >
        {t(device.isPartial ? "Keep this branch offline" : "Keep its files offline")}
      </ActionRow>
      <ErrorText error={starting.error} />
    </>
  );
}

export function BranchStateRow({
  branch,
  label,
  isOwn,
}: {
  branch: BranchState;
  label: string;
  isOwn: boolean;
}): ReactNode {
  const { device, sync } = useField();
  const { fetching } = useFiles();
  const acting = useAction();
  const { id, state, at = "", error = "" } = branch;
  const { received, total } = device.progress ?? fetching ?? {};
  const text = {
    downloading: t("Downloading"),
    pending: t("Waiting to download"),
    failed: t("Download failed"),
    ready: t("Ready"),
  }[state];
  return (
    <div className="split-row">
      <div className="row">
        <Labelled label={label} text={text}>
          {state === "ready" && <Remark>{t("Since {0}", formatMoment(at))}</Remark>}
          {(state === "failed" || acting.error) && <Remark color="red">{problemText(acting.error ?? error)}</Remark>}
          {state === "downloading" && (
            <>
              <Progress
                my={4}
                aria-label={t("Download")}
                value={received && total ? (100 * received) / total : 5}
                animated
              />
              {total && (
                <Remark>
                  {t(
                    device.progress ? "{0} of {1} objects" : "{0} of {1} files",
                    formatCount(received ?? 0),
                    formatCount(total),
                  )}
                </Remark>
              )}
            </>
          )}
        </Labelled>
      </div>
      {(state === "failed" || state === "pending") && (
        <RowButton
          icon={IconRefresh}
          label={t("Try again")}
          onClick={() => acting.run(() => sync.byUser(() => device.update()))}
        />
      )}
      {isOwn && (
        <RowButton icon={IconX} label={t("Stop keeping it")} onClick={() => acting.run(() => device.dropBranch(id))} />
      )}
    </div>
  );
}
