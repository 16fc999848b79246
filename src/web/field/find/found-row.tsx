import { Text } from "@mantine/core";
import { IconCloudDownload } from "@tabler/icons-react";
import { createElement, Fragment, type ReactNode } from "react";
import { Link } from "wouter";
import type { FoundObject } from "../../../api/field.ts";
import { fold, markMatches } from "../../../base/fold.ts";
import { FIELD_END, SearchTexts, searchedProperties } from "../../../content/find/search-text.ts";
import { ownerOf } from "../../../content/neighbours.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { isInTemplate } from "../../../content/work.ts";
import { formatShare, VOICE } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { ClassIcon } from "../browse/class-icon.tsx";
import { STEP } from "../browse/place.ts";
import { type Plant, usePlant } from "../field-context.ts";

const MOST_REASONS = 3;
/** How much of a long value stands before its first match. */
const LEAD = 30;

interface FoundRowProps {
  found: FoundObject;
  quality?: number;
  criteria?: string[];
}

/** A result, which may be one that only the server has. */
export function FoundRow({ found, quality, criteria = [] }: FoundRowProps): ReactNode {
  const plant = usePlant();
  const object = plant.graph.get(found.id);
  const { icon = "object", label = "" } = plant.model.findClass(found.class) ?? {};
  const owner = object && ownerOf(plant.graph, object);
  const place = [object && isInTemplate(plant.graph, object) && t("Template"), owner && plant.display.title(owner)];
  const reasons = object ? reasonsFor(plant, object, found, criteria) : [];
  return (
    <Link className="row" href={`/objects/${found.id}`} state={STEP}>
      <ClassIcon icon={icon} color="gray" />
      <div className="grow">
        <Text fw={500} lh={1.3}>
          <Marked text={found.title} criteria={criteria} />
        </Text>
        {[{ line: [...place, found.subtitle || label].filter(Boolean).join(" · "), marks: criteria }, ...reasons].map(
          ({ line, marks }) => (
            <Text key={line} size="sm" c="dimmed" lineClamp={2}>
              <Marked text={line} criteria={marks} />
            </Text>
          ),
        )}
      </div>
      <Text component="span" size="sm" c="dimmed" className="row-marks">
        {!object && <IconCloudDownload size={18} role="img" aria-label={t("Not downloaded")} />}
        {quality !== undefined && formatShare(quality / 100)}
      </Text>
    </Link>
  );
}

function Marked({ text, criteria }: { text: string; criteria: string[] }): ReactNode {
  const stretches = markMatches(text, criteria).map((each) =>
    each.isMatch ? createElement("mark", null, each.text) : each.text,
  );
  return createElement(Fragment, null, ...stretches);
}

/** The values that hold what the title and the subtitle do not show. */
function reasonsFor(
  { graph, model, display }: Plant,
  object: ContentObject,
  found: FoundObject,
  criteria: string[],
): { line: string; marks: string[] }[] {
  const shown = fold(`${found.title} ${found.subtitle}`);
  const missing = criteria.filter((each) => !shown.includes(each));
  if (missing.length === 0) return [];
  const [, ...fields] = new SearchTexts(model, graph.get, VOICE).of(object).split(FIELD_END);
  const traits = Object.entries(object.traits ?? {}).map(([label, trait]) => ({
    label,
    text: display.trait(object, label, trait),
    field: "",
  }));
  return searchedProperties(model, object.class)
    .map((property, index) => ({
      label: property.label,
      text: display.value(object, property),
      field: fields[index] ?? "",
    }))
    .concat(traits)
    .map((each) => ({
      ...each,
      count: missing.filter((part) => `${fold(`${each.label} ${each.text}`)} ${each.field}`.includes(part)).length,
    }))
    .filter(({ text, count }) => text && count > 0)
    .sort((a, b) => b.count - a.count)
    .slice(0, MOST_REASONS)
    .map(({ label, text, field }) => {
      // A date that was found as 2015-05-27 may be shown in another way.
      const isSpelledOtherwise = missing.some((part) => field.includes(part) && !fold(text).includes(part));
      return {
        line: `${label}: ${fromFirstMatch(text, missing)}`,
        marks: isSpelledOtherwise ? [...criteria, fold(text)] : criteria,
      };
    });
}

function fromFirstMatch(text: string, criteria: string[]): string {
  const [first, second] = markMatches(text, criteria);
  const start = second && first && !first.isMatch ? Math.max(first.text.length - LEAD, 0) : 0;
  return (start > 0 ? "…" : "") + text.slice(start, start + 200);
}
