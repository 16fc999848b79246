import { lazy, type ReactNode, Suspense, useEffect } from "react";
import { Route, Switch } from "wouter";
import { FieldApp } from "./field/field-app.tsx";
import { refreshSession, useSession } from "./ui/session.ts";
import { SignInPage } from "./ui/sign-in.tsx";
import { Loading } from "./ui/states.tsx";
import { UpdateNotice } from "./ui/update-notice.tsx";

const Cockpit = lazy(async () => ({ default: (await import("./cockpit/cockpit.tsx")).Cockpit }));
const Studio = lazy(async () => ({ default: (await import("./studio/studio.tsx")).Studio }));

export function App(): ReactNode {
  const { user } = useSession();
  useEffect(refreshSession, []);
  return (
    <div className="app">
      <UpdateNotice />
      {user ? (
        <Switch key={user.id}>
          <Route path="/cockpit" nest>
            <Suspense fallback={<Loading />}>
              <Cockpit user={user} />
            </Suspense>
          </Route>
          <Route path="/studio" nest>
            <Suspense fallback={<Loading />}>
              <Studio user={user} />
            </Suspense>
          </Route>
          <Route>
            <FieldApp user={user} />
          </Route>
        </Switch>
      ) : (
        <SignInPage />
      )}
    </div>
  );
}
