import { ActionIcon, Button, Drawer, SegmentedControl, Stack, Text, useMantineColorScheme } from "@mantine/core";
import { IconDownload, IconLogout, IconMenu2, IconPlugOff } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import type { SignedInUser } from "../../api/session.ts";
import { useInstall } from "./install.ts";
import { problemText, t } from "./language.ts";
import { LanguageSwitch } from "./language-switch.tsx";
import { disconnectFrom, signOut } from "./session.ts";
import { ErrorText } from "./states.tsx";
import { useAction } from "./use-action.ts";

interface UserMenuProps {
  user: SignedInUser;
  /** What to know before signing out. */
  warning?: string | undefined;
  /** Links to the other parts of the app. */
  children?: ReactNode;
}

export const MENU_BUTTON = { size: "xl", variant: "default", justify: "start", fz: "md", px: "md" } as const;

export function UserMenu({ user, warning, children }: UserMenuProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const { colorScheme, setColorScheme } = useMantineColorScheme();
  const install = useInstall();
  const leaving = useAction();
  const disconnecting = useAction();
  return (
    <>
      <ActionIcon
        size="var(--touch)"
        variant="subtle"
        color="gray"
        aria-label={t("Menu")}
        onClick={() => setOpen(true)}
      >
        <IconMenu2 />
      </ActionIcon>
      <Drawer
        opened={isOpen}
        onClose={() => setOpen(false)}
        position="right"
        size="xs"
        title={t("Signed in as {0}", user.name)}
        closeButtonProps={{ "aria-label": t("Close"), size: "xl" }}
      >
        <Stack>
          <SegmentedControl
            size="lg"
            aria-label={t("Colours")}
            styles={{ label: { paddingBlock: 12 } }}
            value={colorScheme}
            onChange={setColorScheme}
            data={[
              { value: "light", label: t("Light") },
              { value: "dark", label: t("Dark") },
              { value: "auto", label: t("Auto") },
            ]}
          />
          <LanguageSwitch />
          {children}
          {install && (
            <Button {...MENU_BUTTON} leftSection={<IconDownload />} onClick={install}>
              {t("Install the app")}
            </Button>
          )}
          {user.connections
            ?.filter(({ isConnected }) => isConnected)
            .map(({ name, label }) => (
              <Button
                key={name}
                {...MENU_BUTTON}
                leftSection={<IconPlugOff />}
                onClick={() => disconnecting.run(() => disconnectFrom(name))}
              >
                {t("Disconnect from {0}", label)}
              </Button>
            ))}
          <ErrorText error={disconnecting.error} />
          <Button
            {...MENU_BUTTON}
            leftSection={<IconLogout />}
            loading={leaving.busy}
            onClick={() => leaving.run(signOut)}
          >
            {t("Sign out")}
          </Button>
          <ErrorText error={leaving.error && `${t("Signing out needs the network.")} ${problemText(leaving.error)}`} />
          {warning && (
            <Text size="sm" c="dimmed">
              {warning}
            </Text>
          )}
        </Stack>
      </Drawer>
    </>
  );
}
