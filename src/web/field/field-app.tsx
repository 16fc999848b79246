import { t } from "../ui/language.ts";
import { QueryPage } from "./find/query-page.tsx";
import { SearchPage } from "./find/search-page.tsx";
import { usePreparedSearch } from "./find/searching.ts";
import { hasWork } from "./home/home.tsx";
import { MyWorkPage } from "./home/my-work-page.tsx";
import { ConflictsPage } from "./sync/conflicts-page.tsx";
import { DevicePage } from "./sync/device-page.tsx";
import "./field.css";
import "./documents/documents.css";
import "./find/find.css";
import "./values/values.css";
import { type ReactNode, useEffect, useState } from "react";
import { Route, Switch } from "wouter";
import type { SignedInUser } from "../../api/session.ts";
import { messageOf } from "../../base/problem.ts";
import { onDemand } from "../ui/on-demand.tsx";
import { useSession } from "../ui/session.ts";
import { Failure, Loading } from "../ui/states.tsx";
import { BrowsePage } from "./browse/browse-page.tsx";
import { Customising } from "./customising.tsx";
import { FieldContext, useField } from "./field-context.ts";
import { type Field, openField } from "./open-field.ts";
import { ScanPage } from "./scan/scan-page.tsx";
import { useWedge } from "./scan/use-scanning.ts";
import { ChangesPage } from "./sync/changes-page.tsx";
import { FirstDownload } from "./sync/first-download.tsx";
import { useLinkedProfile } from "./sync/profile-list.tsx";

const DocumentPage = onDemand(async () => (await import("./documents/document-page.tsx")).DocumentPage, <Loading />);
const LabelsPage = onDemand(async () => (await import("./scan/labels-page.tsx")).LabelsPage, <Loading />);
const MapPage = onDemand(async () => (await import("./map/map-page.tsx")).MapPage, <Loading />);
const ReportPage = onDemand(async () => (await import("./package/report-page.tsx")).ReportPage, <Loading />);

export function FieldApp({ user }: { user: SignedInUser }): ReactNode {
  const [field, setField] = useState<Field>();
  const [error, setError] = useState<string>();
  useEffect(() => {
    let isCurrent = true;
    const opening = openField(user.id);
    opening.then(
      (opened) => isCurrent && setField(opened),
      (cause: unknown) => setError(messageOf(cause)),
    );
    return () => {
      isCurrent = false;
      opening.then((opened) => opened.close()).catch(reportError);
    };
  }, [user.id]);

  if (error)
    return (
      <Failure title={t("This device's storage cannot be opened")} error={error} onRetry={() => location.reload()} />
    );
  if (!field) return <Loading />;
  return (
    <FieldContext value={field}>
      <Pages />
    </FieldContext>
  );
}

function Pages(): ReactNode {
  const { device, sync } = useField();
  const { hasEnded } = useSession();
  useWedge();
  const isSwitching = useLinkedProfile();
  usePreparedSearch(device);
  // A new sign-in lets the outbox go at once.
  useEffect(() => {
    if (!hasEnded && sync.status.get().state === "failed") void sync.poll();
  }, [hasEnded, sync]);

  if (!device.ready) return <FirstDownload />;
  if (isSwitching) return <Loading />;
  return (
    <Customising>
      <Switch>
        {hasWork(device.graph.model) && <Route path="/" component={MyWorkPage} />}
        <Route path="/queries/:name" component={QueryPage} />
        <Route path="/search" component={SearchPage} />
        <Route path="/map" component={MapPage} />
        <Route path="/documents/:id" component={DocumentPage} />
        <Route path="/reports/:id" component={ReportPage} />
        <Route path="/conflicts" component={ConflictsPage} />
        <Route path="/device" component={DevicePage} />
        <Route path="/changes" component={ChangesPage} />
        <Route path="/scan" component={ScanPage} />
        <Route path="/labels/:id" component={LabelsPage} />
        <Route component={BrowsePage} />
      </Switch>
    </Customising>
  );
}
