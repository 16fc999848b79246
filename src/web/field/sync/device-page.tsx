import { NativeSelect, Stack, Switch, Text } from "@mantine/core";
import type { ReactNode } from "react";
import type { ContextInfo } from "../../../api/field.ts";
import { groupBy, type Page } from "../../../base/collections.ts";
import { t } from "../../ui/language.ts";
import { useObservable } from "../../ui/observable.ts";
import { useSession } from "../../ui/session.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { useResource } from "../../ui/use-resource.ts";
import { useGoBack } from "../browse/place.ts";
import { useDeveloperMode } from "../developer-mode.ts";
import { useField, usePlant } from "../field-context.ts";
import { Frame } from "../frame.tsx";
import { locate } from "../map/locate.ts";
import { Narrow, Remark } from "../parts.tsx";
import { BranchStateRow } from "./branch-row.tsx";
import { ProfileList } from "./profile-list.tsx";

/** What this device works in, what it keeps, and what it lets the server push. */
export function DevicePage(): ReactNode {
  const { device, graph, display } = usePlant();
  const { sync } = useField();
  const { isOn, sharesPosition } = useObservable(sync.pushes.settings);
  const setting = useAction();
  const developer = useDeveloperMode();
  const branches = device.branches();
  const titleOf = (id: string): string =>
    [graph.get(id) ?? []].flat().map((object) => display.title(object))[0] ?? t("An object that is not on this device");

  async function configure(change: Parameters<typeof sync.pushes.configure>[0]): Promise<void> {
    // The browser asks for its permission now, and not at some later poll.
    if (change.sharesPosition) await locate();
    sync.pushes.configure(change);
    void sync.poll();
  }

  return (
    <Frame title={t("This device")} onBack={useGoBack()}>
      <Narrow>
        <div className="scroll">
          <ProfileList />
          <Stack p="md" gap="lg">
            <ContextChooser />
            <Switch
              size="lg"
              label={t("Take pushes from the server")}
              checked={isOn}
              onChange={({ target }) => setting.run(() => configure({ isOn: target.checked }))}
            />
            <Switch
              size="lg"
              label={t("Share my position for pushes")}
              description={t("The server compares it, and does not store it.")}
              disabled={!isOn}
              checked={sharesPosition}
              onChange={({ target }) => setting.run(() => configure({ sharesPosition: target.checked }))}
            />
            {developer.isOffered && (
              <Switch
                size="lg"
                label={t("Developer mode")}
                description={t("Shows each area's template, and lets you try changes on this device.")}
                checked={developer.isOn}
                onChange={({ target }) => developer.set(target.checked)}
              />
            )}
            <ErrorText error={setting.error} />
            <div>
              <Text component="h2" fw={600}>
                {t("Kept offline")}
              </Text>
              <Remark>
                {t(
                  device.isPartial
                    ? "Other levels load when you open them."
                    : "Every object is on this device. Other files load when you open them.",
                )}{" "}
                {t("Choose a branch in an object's details.")}
              </Remark>
            </div>
          </Stack>
          {branches.map((branch) => (
            <BranchStateRow key={branch.id} branch={branch} label={titleOf(branch.id)} isOwn />
          ))}
          <Text p="md" size="sm" c="dimmed">
            {t("Device {0}", device.id)}
          </Text>
        </div>
      </Narrow>
    </Frame>
  );
}

function ContextChooser(): ReactNode {
  const { device, sync } = useField();
  const isAdmin = useSession().user?.admin;
  const { data, error } = useResource<Page<ContextInfo>>("/api/contexts");
  const switching = useAction();
  if (!data) return error && <Remark>{t("Choosing a context needs the network.")}</Remark>;
  if (data.items.length < (isAdmin ? 1 : 2)) return null;
  const groups = [...groupBy(data.items, ({ application }) => application)].map(([group, contexts]) => ({
    group,
    items: contexts.map(({ name, label }) => ({ value: name, label })),
  }));
  async function choose(context: string): Promise<void> {
    if (device.profile?.context !== undefined) await device.setProfile(null);
    await device.choose(context ? { context } : {});
    await sync.byUser(() => device.update({ files: false }));
  }
  return (
    <>
      <NativeSelect
        size="lg"
        label={t("Context")}
        disabled={switching.busy}
        data={isAdmin ? [{ value: "", label: t("Everything") }, ...groups] : groups}
        value={device.choice.context ?? (isAdmin ? "" : data.items[0]?.name)}
        onChange={({ target }) => switching.run(() => choose(target.value))}
      />
      <ErrorText error={switching.error} />
    </>
  );
}
