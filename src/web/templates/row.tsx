import { UnstyledButton, VisuallyHidden } from "@mantine/core";
import type { MouseEvent, ReactNode } from "react";
import { Link } from "wouter";
import type { Element as MarkupElement } from "../../markup/syntax/tree.ts";
import { draws } from "../../markup/template.ts";
import { type Destination, useGoTo } from "../field/browse/place.ts";
import { t } from "../ui/language.ts";

const PASSIVE = ["grid", "stack", "box", "text", "shape", "image", "progress", "busy"];
const PASSIVE_PARTS = ["ObjectIcon", "Indicators"];
const CONTROLS =
  "a, button, input, select, textarea, label, [role=button], [role=slider], .template-control, .template-list";

function isInteractive({ kind, tag, properties }: MarkupElement): boolean {
  return (
    properties.has("Behaviors") ||
    properties.has("ItemsSource") ||
    !(PASSIVE.includes(kind) || PASSIVE_PARTS.includes(tag))
  );
}

export interface RowTarget {
  title: string;
  /** A page to open, or something to do. */
  to: Destination | (() => void);
  isSelected?: boolean | undefined;
}

/** Makes a template's row lead somewhere. A control inside it keeps its taps to itself. */
export function TappableRow({
  root,
  title,
  to,
  isSelected,
  children,
}: RowTarget & { root: MarkupElement; children: ReactNode }): ReactNode {
  const shared = { className: "template-area template-row", "data-layout": "row" };
  if (draws(root, isInteractive)) {
    const hasOwnLink = draws(root, ({ tag }) => tag === "Default" || tag === "ObjectRow");
    return <MixedRow {...{ title, to, isSelected, hasOwnLink }}>{children}</MixedRow>;
  }
  return typeof to === "function" ? (
    <UnstyledButton {...shared} aria-pressed={isSelected} onClick={to}>
      {children}
    </UnstyledButton>
  ) : (
    <Link {...shared} aria-current={isSelected} {...to}>
      {children}
    </Link>
  );
}

/** A link may hold no control, so the keyboard gets one beside them. */
function MixedRow({
  title,
  to,
  isSelected,
  hasOwnLink,
  children,
}: RowTarget & { hasOwnLink: boolean; children: ReactNode }): ReactNode {
  const goTo = useGoTo();
  const open = (): void => (typeof to === "function" ? to() : goTo(to));
  function tap({ target, currentTarget }: MouseEvent): void {
    // A dialog's events come this way too, though it stands elsewhere on the page.
    if (!(target instanceof Element) || !currentTarget.contains(target)) return;
    if (!currentTarget.contains(target.closest(`${CONTROLS}, .task`))) open();
  }
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions lint/a11y/useKeyWithClickEvents: the button inside serves the keyboard
    <div className="template-area template-row" data-layout="row" aria-current={isSelected} onClick={tap}>
      {!hasOwnLink && (
        <VisuallyHidden component="button" className="template-opener" onClick={open}>
          {t("Open {0}", title)}
        </VisuallyHidden>
      )}
      {children}
    </div>
  );
}
