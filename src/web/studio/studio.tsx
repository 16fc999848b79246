import { Box, Button, Container, Text } from "@mantine/core";
import { useDocumentTitle } from "@mantine/hooks";
import { IconDeviceMobile, IconLock } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import type { SignedInUser } from "../../api/session.ts";
import { Logo, SessionEndedBanner } from "../ui/sign-in.tsx";
import { Notice } from "../ui/states.tsx";
import { MENU_BUTTON, UserMenu } from "../ui/user-menu.tsx";
import { ImportWizard } from "./import-wizard.tsx";

export function Studio({ user }: { user: SignedInUser }): ReactNode {
  useDocumentTitle("Import · Studio");
  return (
    <>
      <header className="top-bar">
        <Box px={12} display="flex">
          <Logo size={32} />
        </Box>
        <Text fw={700} flex={1}>
          Studio
        </Text>
        <UserMenu user={user}>
          <Button {...MENU_BUTTON} component={Link} href="~/" leftSection={<IconDeviceMobile />}>
            Field app
          </Button>
        </UserMenu>
      </header>
      <SessionEndedBanner>Your session has ended.</SessionEndedBanner>
      <main className="scroll" lang="en">
        {user.admin ? (
          <Container size="md" py="md">
            <ImportWizard />
          </Container>
        ) : (
          <Notice icon={IconLock} title="Studio is for administrators" />
        )}
      </main>
    </>
  );
}
