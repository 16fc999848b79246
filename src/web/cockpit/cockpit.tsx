import { DevicesPage } from "./devices-page.tsx";
import "./cockpit.css";
import { Box, Button, Text } from "@mantine/core";
import { IconDeviceMobile, IconLock, IconZoomQuestion } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link, Route, Switch, useLocation } from "wouter";
import type { SignedInUser } from "../../api/session.ts";
import { Logo, SessionEndedBanner } from "../ui/sign-in.tsx";
import { Notice } from "../ui/states.tsx";
import { MENU_BUTTON, UserMenu } from "../ui/user-menu.tsx";
import { ConflictsPage } from "./conflicts-page.tsx";
import { InboxPage } from "./inbox-page.tsx";
import { MessagesPage } from "./messages/messages-page.tsx";
import { OverviewPage } from "./overview-page.tsx";
import { QueuesPage } from "./queues-page.tsx";
import { TracePage } from "./trace-page.tsx";

const SECTIONS = [
  { path: "/", label: "Overview" },
  { path: "/messages", label: "Messages" },
  { path: "/queues", label: "Queues" },
  { path: "/inbox", label: "Inbox" },
  { path: "/trace", label: "Trace" },
  { path: "/conflicts", label: "Conflicts" },
  { path: "/devices", label: "Devices", isForAdmins: true },
];

export function Cockpit({ user }: { user: SignedInUser }): ReactNode {
  const [location] = useLocation();
  const section = `/${location.split("/")[1] ?? ""}`;
  return (
    <>
      <header className="top-bar cockpit-bar">
        <Box px={12} display="flex">
          <Logo size={32} />
        </Box>
        <Text fw={700} mr="md" flex={{ base: 1, sm: "none" }}>
          Cockpit
        </Text>
        <nav aria-label="Cockpit" lang="en">
          {SECTIONS.filter(({ isForAdmins }) => (isForAdmins ? user.admin : user.cockpit)).map(({ path, label }) => (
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
        {user.cockpit ? (
          <Pages />
        ) : (
          <Notice icon={IconLock} title="You have no rights in the Cockpit">
            An administrator can give one of your groups rights in interfaces.yaml.
          </Notice>
        )}
      </main>
    </>
  );
}

function Pages(): ReactNode {
  return (
    <Switch>
      <Route path="/" component={OverviewPage} />
      <Route path="/messages/:id?" component={MessagesPage} />
      <Route path="/queues" component={QueuesPage} />
      <Route path="/inbox" component={InboxPage} />
      <Route path="/trace" component={TracePage} />
      <Route path="/devices" component={DevicesPage} />
      <Route path="/conflicts" component={ConflictsPage} />
      <Route>
        <Notice icon={IconZoomQuestion} title="There is no such page" />
      </Route>
    </Switch>
  );
}
