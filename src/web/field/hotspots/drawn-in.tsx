import type { ReactNode } from "react";
import { groupBy } from "../../../base/collections.ts";
import { hotspotsFor } from "../../../content/hotspots.ts";
import { ownerOf } from "../../../content/neighbours.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { t } from "../../ui/language.ts";
import { usePlant } from "../field-context.ts";
import { Labelled, LinkRow, Remark } from "../parts.tsx";
import { addressOfSpot } from "./spots.ts";

/** A row for each page of another document that has a spot for this object. */
export function DrawnIn({ object }: { object: ContentObject }): ReactNode {
  const { graph, display } = usePlant();
  const places = hotspotsFor(graph, object).flatMap((spot) => {
    const document = ownerOf(graph, spot.object);
    return document && document.id !== object.id ? { spot, document, title: display.title(document) } : [];
  });
  // Of several spots on a page, the one for the whole object is the one to go to.
  places.sort(
    (a, b) =>
      a.title.localeCompare(b.title) ||
      a.spot.page - b.spot.page ||
      Number(b.spot.kind === "object") - Number(a.spot.kind === "object"),
  );
  const pages = groupBy(places, ({ spot, document }) => `${document.id} ${spot.page}`);
  return [...pages].map(
    ([key, [first]]) =>
      first && (
        <LinkRow key={key} href={addressOfSpot(first.spot.object)}>
          <Labelled label={t("Shown on")} text={first.title}>
            {first.spot.page > 1 && <Remark>{`${t("Page")} ${first.spot.page}`}</Remark>}
          </Labelled>
        </LinkRow>
      ),
  );
}
