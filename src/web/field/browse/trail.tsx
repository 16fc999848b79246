import { Anchor } from "@mantine/core";
import { IconChevronRight } from "@tabler/icons-react";
import { Fragment, type ReactNode } from "react";
import { Link } from "wouter";
import type { Hierarchy } from "../../../content/hierarchy.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { t } from "../../ui/language.ts";
import { usePlant } from "../field-context.ts";
import { destinationOf } from "./place.ts";

/** Breadcrumbs. A long trail scrolls, and starts at its near end. */
export function Trail({ hierarchy, trail }: { hierarchy: Hierarchy; trail: ContentObject[] }): ReactNode {
  const { display } = usePlant();
  const labels = [hierarchy.view.label, ...trail.map((object) => display.title(object))];
  const crumbs = labels.map((label, depth) => ({
    label,
    key: depth,
    to: destinationOf(hierarchy, trail.slice(0, depth)),
  }));
  return (
    <nav key={labels.join()} className="trail" aria-label={t("Breadcrumbs")} ref={scrollToEnd}>
      {crumbs.map(({ label, key, to }) => (
        <Fragment key={key}>
          {key > 0 && <IconChevronRight size={14} className="fixed" aria-hidden />}
          <Anchor component={Link} size="sm" fw={500} {...to}>
            {label}
          </Anchor>
        </Fragment>
      ))}
    </nav>
  );
}

function scrollToEnd(element: HTMLElement | null): void {
  element?.scrollTo({ left: element.scrollWidth });
}
