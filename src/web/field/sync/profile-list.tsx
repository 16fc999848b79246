import { Text, UnstyledButton } from "@mantine/core";
import { IconCircle, IconCircleCheckFilled } from "@tabler/icons-react";
import { Fragment, type ReactNode, useEffect, useEffectEvent } from "react";
import { useSearchParams } from "wouter";
import { groupBy } from "../../../base/collections.ts";
import type { ProfileDefinition } from "../../../model/customising.ts";
import { t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { Area } from "../area.tsx";
import { useField, usePlant } from "../field-context.ts";
import type { Field } from "../open-field.ts";
import { Remark, RowIcon } from "../parts.tsx";

/** Another context is fetched at once, whatever the profile's mode. Without a network it comes with the next sync. */
export async function switchProfile({ device, sync }: Field, name: string | null): Promise<void> {
  const before = device.choice.context;
  await device.setProfile(name);
  if (device.choice.context !== before) await sync.byUser(() => device.update({ files: false }));
}

/** An address with `?profile=NAME` opens in that profile, if the user has it. Gives true while that is under way. */
export function useLinkedProfile(): boolean {
  const field = useField();
  const [address, setAddress] = useSearchParams();
  const wanted = field.device.ready ? address.get("profile") : null;
  const take = useEffectEvent(async (name: string) => {
    const { profile, profiles } = field.device;
    if (name !== profile?.name && profiles.some((each) => each.name === name))
      await switchProfile(field, name).catch(() => {});
    setAddress((before) => [...before].filter(([key]) => key !== "profile"), { replace: true });
  });
  useEffect(() => void (wanted !== null && take(wanted)), [wanted]);
  return wanted !== null;
}

export function ProfileList(): ReactNode {
  const field = useField();
  const { profiles = [] } = usePlant().model.definition;
  const switching = useAction();
  if (profiles.length === 0) return null;
  const current = field.device.profile?.name;

  const row = (profile: ProfileDefinition | undefined): ReactNode => (
    <UnstyledButton
      className="row"
      aria-pressed={profile?.name === current}
      onClick={() => switching.run(() => switchProfile(field, profile?.name ?? null))}
    >
      <RowIcon icon={profile?.name === current ? IconCircleCheckFilled : IconCircle} />
      <span className="grow">
        <Text component="span" fw={500}>
          {profile?.label ?? t("No profile")}
        </Text>
        <Remark>{profile?.description}</Remark>
      </span>
    </UnstyledButton>
  );
  const byFolder = [...groupBy(profiles, ({ folder = "" }) => folder)].sort(([a], [b]) => Number(!!a) - Number(!!b));

  return (
    <section aria-label={t("Profile")}>
      <Text component="h2" fw={600} px="md" pt="md">
        {t("Profile")}
      </Text>
      {row(undefined)}
      {byFolder.map(([folder, members]) => (
        <Fragment key={folder}>
          {folder && (
            <Area selector="profileItem" subject={{ folder }}>
              <Text component="h3" size="sm" fw={600} px="md" py={12} className="strip">
                {folder}
              </Text>
            </Area>
          )}
          {members.map((profile) => (
            <Area key={profile.name} selector="profileItem" subject={{ profile }}>
              {row(profile)}
            </Area>
          ))}
        </Fragment>
      ))}
      <ErrorText error={switching.error} />
    </section>
  );
}
