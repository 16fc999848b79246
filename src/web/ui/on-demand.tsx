import { type ComponentType, lazy, type ReactNode, Suspense } from "react";
import { messageOf } from "../../base/problem.ts";
import { t } from "./language.ts";
import { Failure } from "./states.tsx";

/**
 * Keeps a component out of the app's first load. The service worker stores its code with the rest, so it can fail to
 * come only without a network and before the app is installed.
 */
export function onDemand<Props extends object>(
  load: () => Promise<ComponentType<Props>>,
  fallback?: ReactNode,
): ComponentType<Props> {
  const failure = (cause: unknown) => (): ReactNode => (
    <Failure title={t("This could not be loaded")} error={messageOf(cause)} onRetry={() => location.reload()} />
  );
  const Loaded = lazy<ComponentType<Props>>(async () => ({ default: await load().catch(failure) }));
  return (props) => (
    <Suspense fallback={fallback}>
      <Loaded {...props} />
    </Suspense>
  );
}
