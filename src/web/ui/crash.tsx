import { Component, type ReactNode } from "react";
import { messageOf } from "../../base/problem.ts";
import { t } from "./language.ts";
import { Failure } from "./states.tsx";

/** Shows a way on, instead of a blank page, when drawing fails. */
export class Crash extends Component<{ children: ReactNode }, { error?: string }> {
  override state: { error?: string } = {};

  static getDerivedStateFromError(error: unknown): { error: string } {
    return { error: messageOf(error) };
  }

  override render(): ReactNode {
    const { error } = this.state;
    if (error === undefined) return this.props.children;
    return (
      <main className="app">
        <Failure
          title={t("Something went wrong. Your entries are safe.")}
          error={error}
          onRetry={() => location.assign("/")}
        />
      </main>
    );
  }
}
