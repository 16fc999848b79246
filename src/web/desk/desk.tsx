import "./desk.css";
import { Box, Button, Text } from "@mantine/core";
import { useDocumentTitle } from "@mantine/hooks";
import { IconDeviceMobile } from "@tabler/icons-react";
import { createContext, type ReactNode, useContext } from "react";
import { Link, useLocation } from "wouter";
import type { SignedInUser } from "../../api/session.ts";
import { Logo, SessionEndedBanner } from "../ui/sign-in.tsx";
import { MENU_BUTTON, UserMenu } from "../ui/user-menu.tsx";

interface DeskProps {
  name: string;
  user: SignedInUser;
  sections: { path: string; label: string }[];
  children: ReactNode;
}

const DeskName = createContext("");

/** The frame of the Cockpit and of Studio, which share some pages. */
export function Desk({ name, user, sections, children }: DeskProps): ReactNode {
  const [location] = useLocation();
  const section = `/${location.split("/")[1] ?? ""}`;
  return (
    <DeskName value={name}>
      <header className="top-bar cockpit-bar">
        <Box px={12} display="flex">
          <Logo size={32} />
        </Box>
        <Text fw={700} mr="md" flex={{ base: 1, sm: "none" }}>
          {name}
        </Text>
        <nav aria-label={name} lang="en">
          {sections.map(({ path, label }) => (
            <Link key={path} href={path} aria-current={path === section ? "page" : undefined}>
              {label}
            </Link>
          ))}
        </nav>
        <UserMenu user={user}>
          <Button {...MENU_BUTTON} component={Link} href="~/" leftSection={<IconDeviceMobile />}>
            Field app
          </Button>
        </UserMenu>
      </header>
      <SessionEndedBanner>Your session has ended.</SessionEndedBanner>
      <main className="column" lang="en">
        {children}
      </main>
    </DeskName>
  );
}

export function usePageTitle(title: string): void {
  useDocumentTitle(`${title} · ${useContext(DeskName)}`);
}
