import { Text } from "@mantine/core";
import { Component, type ReactNode } from "react";
import { messageOf } from "../../base/problem.ts";
import { MarkupFault } from "../../markup/syntax/xml.ts";
import { t } from "../ui/language.ts";

/** The error template. */
export function FaultNote({
  name,
  line,
  message,
}: {
  name: string;
  line?: number | undefined;
  message: string;
}): ReactNode {
  return (
    <Text component="span" role="note" size="sm" className="template-fault">
      <b>{t("The template {0} cannot be shown.", line === undefined ? name : `${name}:${line}`)}</b> {message}
    </Text>
  );
}

export function faultNoteOf(name: string, error: unknown): ReactNode {
  return (
    <FaultNote name={name} line={error instanceof MarkupFault ? error.line : undefined} message={messageOf(error)} />
  );
}

interface BoundaryProps {
  /** When this changes, the children get another try. */
  attempt: unknown;
  fallback(error: unknown): ReactNode;
  children: ReactNode;
}

interface BoundaryState {
  failure?: { error: unknown } | undefined;
  attempt?: unknown;
}

/** Keeps a failure to the part that it happened in. */
export class Boundary extends Component<BoundaryProps, BoundaryState> {
  override state: BoundaryState = {};

  static getDerivedStateFromProps({ attempt }: BoundaryProps, state: BoundaryState): BoundaryState | null {
    return attempt === state.attempt ? null : { attempt, failure: undefined };
  }

  static getDerivedStateFromError(error: unknown): BoundaryState {
    return { failure: { error } };
  }

  override render(): ReactNode {
    const { failure } = this.state;
    return failure ? this.props.fallback(failure.error) : this.props.children;
  }
}
