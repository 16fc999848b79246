import { IconLock, IconZoomQuestion } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Route, Switch } from "wouter";
import type { SignedInUser } from "../../api/session.ts";
import { Desk } from "../desk/desk.tsx";
import { Notice } from "../ui/states.tsx";
import { AuditPage } from "./audit-page.tsx";
import { ConflictsPage } from "./conflicts-page.tsx";
import { DevicesPage } from "./devices-page.tsx";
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
  { path: "/audit", label: "Audit", isForAdmins: true },
];

export function Cockpit({ user }: { user: SignedInUser }): ReactNode {
  const sections = SECTIONS.filter(({ isForAdmins }) => (isForAdmins ? user.admin : user.cockpit));
  return (
    <Desk name="Cockpit" user={user} sections={sections}>
      {user.cockpit ? (
        <Pages />
      ) : (
        <Notice icon={IconLock} title="You have no rights in the Cockpit">
          An administrator can give one of your groups rights in interfaces.yaml.
        </Notice>
      )}
    </Desk>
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
      <Route path="/audit" component={AuditPage} />
      <Route path="/conflicts" component={ConflictsPage} />
      <Route>
        <Notice icon={IconZoomQuestion} title="There is no such page" />
      </Route>
    </Switch>
  );
}
