import { Container } from "@mantine/core";
import { IconLock, IconZoomQuestion } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Route, Switch } from "wouter";
import type { SignedInUser } from "../../api/session.ts";
import { ConflictsPage } from "../cockpit/conflicts-page.tsx";
import { DevicesPage } from "../cockpit/devices-page.tsx";
import { Desk, usePageTitle } from "../desk/desk.tsx";
import { Notice } from "../ui/states.tsx";
import { ImportWizard } from "./import/import-wizard.tsx";
import { ModelPage } from "./model/model-page.tsx";
import { ObjectsPage } from "./objects/objects-page.tsx";
import { WorkPage } from "./objects/work-page.tsx";
import { PeoplePage } from "./people/people-page.tsx";
import "./studio.css";

const SECTIONS = [
  { path: "/", label: "Import" },
  { path: "/model", label: "Model" },
  { path: "/objects", label: "Objects" },
  { path: "/work", label: "Work" },
  { path: "/conflicts", label: "Conflicts" },
  { path: "/people", label: "People" },
  { path: "/devices", label: "Devices" },
];

export function Studio({ user }: { user: SignedInUser }): ReactNode {
  return (
    <Desk name="Studio" user={user} sections={user.admin ? SECTIONS : []}>
      {user.admin ? (
        <Switch>
          <Route path="/" component={ImportPage} />
          <Route path="/model" nest>
            <ModelPage user={user} />
          </Route>
          <Route path="/objects">
            <ObjectsPage user={user} />
          </Route>
          <Route path="/work" component={WorkPage} />
          <Route path="/conflicts" component={ConflictsPage} />
          <Route path="/people" component={PeoplePage} />
          <Route path="/devices" component={DevicesPage} />
          <Route>
            <Notice icon={IconZoomQuestion} title="There is no such page" />
          </Route>
        </Switch>
      ) : (
        <Notice icon={IconLock} title="Studio is for administrators" />
      )}
    </Desk>
  );
}

function ImportPage(): ReactNode {
  usePageTitle("Import");
  return (
    <div className="scroll">
      <Container size="md" py="md">
        <ImportWizard />
      </Container>
    </div>
  );
}
