import { ActionIcon, Box, Button, Text, Title } from "@mantine/core";
import { useDocumentTitle } from "@mantine/hooks";
import { IconArrowLeft, IconDeviceMobileCog, IconGauge, IconTool } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { plural, t } from "../ui/language.ts";
import { useSession } from "../ui/session.ts";
import { Logo, SessionEndedBanner } from "../ui/sign-in.tsx";
import { MENU_BUTTON, UserMenu } from "../ui/user-menu.tsx";
import { useField } from "./field-context.ts";
import { PasteNotice, useIsAtPaste } from "./reuse/pasting.tsx";
import { PushNotices } from "./sync/push-notices.tsx";
import { SyncButton } from "./sync/sync-button.tsx";

interface FrameProps {
  title: string;
  onBack?: (() => void) | undefined;
  children: ReactNode;
}

/** What every page of the field app stands in: the way back, the state of sync, and the menu. */
export function Frame({ title, onBack, children }: FrameProps): ReactNode {
  const { user } = useSession();
  const { device } = useField();
  const isAtPaste = useIsAtPaste();
  const unsent = device.unsent().length + device.files.pending().length;
  useDocumentTitle(`${title} · Walkdown`);
  return (
    <>
      <header className="top-bar">
        {onBack ? (
          <ActionIcon size="var(--touch)" variant="subtle" color="gray" aria-label={t("Back")} onClick={onBack}>
            <IconArrowLeft />
          </ActionIcon>
        ) : (
          <Box px={12} display="flex">
            <Logo size={32} />
          </Box>
        )}
        <Title size="md" lh={1.2} lineClamp={2} className="grow">
          {title}
        </Title>
        {device.ready && <SyncButton />}
        {user && (
          <UserMenu
            user={user}
            warning={
              unsent > 0
                ? plural(
                    unsent,
                    "{0} unsent change will wait on this device for your next sign-in.",
                    "{0} unsent changes will wait on this device for your next sign-in.",
                  )
                : undefined
            }
          >
            {device.ready && (
              <Button {...MENU_BUTTON} component={Link} href="/device" leftSection={<IconDeviceMobileCog />}>
                {t("This device")}
              </Button>
            )}
            {user.cockpit && (
              <Button {...MENU_BUTTON} component={Link} href="/cockpit" leftSection={<IconGauge />}>
                Cockpit
              </Button>
            )}
            {user.admin && (
              <Button {...MENU_BUTTON} component={Link} href="/studio" leftSection={<IconTool />}>
                Studio
              </Button>
            )}
          </UserMenu>
        )}
      </header>
      <SessionEndedBanner>{t("Your session has ended. Keep working; sign in to send.")}</SessionEndedBanner>
      <PushNotices />
      <PasteNotice />
      {!isSecureContext && (
        <Text role="status" size="sm" px="md" py={6} bg="var(--mantine-color-yellow-light)">
          {t("This address is not HTTPS, so the app cannot start without a network. Keep this page open.")}
        </Text>
      )}
      <main className={isAtPaste ? "column settling" : "column"}>{children}</main>
    </>
  );
}
