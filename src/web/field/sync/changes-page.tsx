import { Button, SegmentedControl, Stack, Text } from "@mantine/core";
import { IconCloudCheck } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { SYNC_MODES, type SyncMode } from "../../../device/storage.ts";
import { formatMoment } from "../../ui/format.ts";
import { type Phrase, plural, problemText, t } from "../../ui/language.ts";
import { useObservable } from "../../ui/observable.ts";
import { ErrorText, Notice } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { VirtualList } from "../../ui/virtual-list.tsx";
import { useGoBack } from "../browse/place.ts";
import { useField, useFiles } from "../field-context.ts";
import { Frame } from "../frame.tsx";
import { BUTTON, LinkRow, Narrow, Remark } from "../parts.tsx";
import { FileRow, RefusedRow, UnsentRow } from "./entry-rows.tsx";

const STATES = {
  starting: "Connecting",
  online: "Connected",
  offline: "No connection",
  failed: "Sync has failed",
} as const;

const MODES: Record<SyncMode, { label: Phrase; meaning: Phrase }> = {
  automatic: { label: "Automatic", meaning: "Sends and fetches by itself." },
  manual: { label: "Manual", meaning: "Fetches by itself, and sends when you say so or finish a package." },
  offline: { label: "Offline", meaning: "Sends and fetches only when you say so." },
};

/** What the server does not have: unsent changes and files, and refused changes that wait for a decision. */
export function ChangesPage(): ReactNode {
  const { device, sync } = useField();
  const { state, error = "", lastSyncAt } = useObservable(sync.status);
  const trouble = useObservable(sync.trouble);
  const conflicts = useObservable(sync.conflicts);
  const [syncing, switching] = [useAction(), useAction()];
  const items = [
    ...device.refused().map((entry) => ({ id: entry.id, row: <RefusedRow entry={entry} /> })),
    ...device.unsent().map((entry) => ({ id: entry.id, row: <UnsentRow entry={entry} /> })),
    ...useFiles()
      .pending()
      .map((file) => ({ id: file.hash, row: <FileRow file={file} /> })),
  ];

  /** Going offline first completes the chosen branches, as far as the network allows. */
  async function switchTo(mode: SyncMode): Promise<void> {
    sync.pushes.dismissModeNotices();
    const isUnprepared =
      mode === "offline" && state === "online" && device.branches().some((branch) => branch.state !== "ready");
    await (isUnprepared ? device.update() : Promise.resolve()).finally(() => device.setMode(mode));
  }

  return (
    <Frame title={t("Changes")} onBack={useGoBack()}>
      <Narrow>
        <Stack gap={4} px="md" pt="md" className="fixed">
          <SegmentedControl
            size="md"
            fullWidth
            aria-label={t("Sync mode")}
            styles={{ label: { paddingBlock: 12 } }}
            value={device.mode}
            onChange={(mode) => switching.run(() => switchTo(mode))}
            data={SYNC_MODES.map((mode) => ({ value: mode, label: t(MODES[mode].label) }))}
          />
          <Remark>
            {t(switching.busy ? "Preparing: the chosen branches are loading." : MODES[device.mode].meaning)}
          </Remark>
        </Stack>
        <div className="row fixed" style={{ flexWrap: "wrap" }}>
          <div className="grow" style={{ flexBasis: device.mode === "offline" ? 300 : 120 }}>
            <Text fw={600}>{t(device.mode === "offline" && state !== "failed" ? "Offline mode" : STATES[state])}</Text>
            <Remark>
              {(state === "failed" || (state === "offline" && device.mode === "offline")) && `${problemText(error)} `}
              {lastSyncAt && t("Last synced {0}.", formatMoment(lastSyncAt))}
            </Remark>
          </div>
          {device.mode === "offline" && (
            <Button
              {...BUTTON}
              px="sm"
              variant="default"
              className="fixed"
              disabled={syncing.busy}
              onClick={() => syncing.run(() => sync.byUser(() => device.update({ files: false })).catch(() => {}))}
            >
              {t("Update")}
            </Button>
          )}
          <Button
            {...BUTTON}
            px="sm"
            variant="default"
            className="fixed"
            loading={syncing.busy}
            onClick={() => syncing.run(sync.now)}
          >
            {t(device.mode === "automatic" ? "Sync now" : "Send all")}
          </Button>
        </div>
        <ErrorText error={switching.error} />
        {state === "online" && (
          <ErrorText
            error={trouble.files ?? (trouble.pushes && t("Pushes do not arrive: {0}", problemText(trouble.pushes)))}
          />
        )}
        {conflicts > 0 && (
          <div className="fixed">
            <LinkRow href="/conflicts">
              <Text fw={500} className="grow">
                {plural(conflicts, "Review {0} conflict", "Review {0} conflicts")}
              </Text>
            </LinkRow>
          </div>
        )}
        {items.length === 0 ? (
          <Notice icon={IconCloudCheck} color="green" title={t("Nothing to send")}>
            {t("The server has all of your entries.")}
          </Notice>
        ) : (
          <VirtualList label={t("Changes")} items={items} rowHeight={90}>
            {({ row }) => row}
          </VirtualList>
        )}
      </Narrow>
    </Frame>
  );
}
