import { t } from "../ui/language.ts";
import { DocumentPage } from "./documents/document-page.tsx";
import { QueryPage } from "./find/query-page.tsx";
import { SearchPage } from "./find/search-page.tsx";
import { usePreparedSearch } from "./find/searching.ts";
import { hasWork } from "./home/home.tsx";
import { MyWorkPage } from "./home/my-work-page.tsx";
import { MapPage } from "./map/map-page.tsx";
import { ReportPage } from "./package/report-page.tsx";
import { ConflictsPage } from "./sync/conflicts-page.tsx";
import { DevicePage } from "./sync/device-page.tsx";
import "./field.css";
import "./documents/documents.css";
import "./find/find.css";
import "./values/values.css";
import { lazy, type ReactNode, Suspense, useEffect, useState } from "react";
import { Route, Switch } from "wouter";
import type { SignedInUser } from "../../api/session.ts";
import { messageOf } from "../../base/problem.ts";
import { useSession } from "../ui/session.ts";
import { Failure, Loading } from "../ui/states.tsx";
import { BrowsePage } from "./browse/browse-page.tsx";
import { FieldContext, useField } from "./field-context.ts";
import { type Field, openField } from "./open-field.ts";
import { ScanPage } from "./scan/scan-page.tsx";
import { useWedge } from "./scan/use-scanning.ts";
import { ChangesPage } from "./sync/changes-page.tsx";
import { FirstDownload } from "./sync/first-download.tsx";

const LabelsPage = lazy(async () => ({ default: (await import("./scan/labels-page.tsx")).LabelsPage }));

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
  usePreparedSearch(device);
  // A new sign-in lets the outbox go at once.
  useEffect(() => {
    if (!hasEnded && sync.status.get().state === "failed") void sync.poll();
  }, [hasEnded, sync]);

  if (!device.ready) return <FirstDownload />;
  return (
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
      <Route path="/labels/:id">
        <Suspense fallback={<Loading />}>
          <LabelsPage />
        </Suspense>
      </Route>
      <Route component={BrowsePage} />
    </Switch>
  );
}
