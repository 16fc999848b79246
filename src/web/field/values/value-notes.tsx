import type { ReactNode } from "react";
import { isOutOfOrder, rangeOf, spanOf, warningOf } from "../../../content/bounds.ts";
import type { ContentObject } from "../../../content/objects.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import { isCompanion } from "../../../model/parts.ts";
import { formatMoment } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { describeSpan } from "../editors/number-editor.tsx";
import { usePlant } from "../field-context.ts";
import { Remark } from "../parts.tsx";

interface ValueProps {
  object: ContentObject;
  property: PropertyDefinition;
}

/** What there is to say about a value besides the value: a warning, that it is a default, and who confirmed it. */
export function ValueNotes({ object, property }: ValueProps): ReactNode {
  const { model, display } = usePlant();
  const { name, range, warn } = property;
  const isUnusual = [property, ...model.partsOf(object.class, name)].some(
    (each) => !isCompanion(each) && warningOf(object, each),
  );
  const [by, at] = (["by", "at"] as const).map(
    (kind) => object.values[model.findPart(object.class, name, kind)?.name ?? ""],
  );
  return (
    <>
      {isUnusual && (
        <Remark color="red">
          {t("Not as expected: {0}", `${describeSpan(spanOf(object, warn))} ${display.unit(object, property)}`.trim())}
        </Remark>
      )}
      {range && isOutOfOrder(rangeOf(model, object, property)) && (
        <Remark color="red">{t("These are not in order from least to most.")}</Remark>
      )}
      {property.default !== undefined && !(name in object.values) && <Remark>{t("Default")}</Remark>}
      {at !== undefined && <Remark>{[by, formatMoment(String(at))].filter(Boolean).join(", ")}</Remark>}
    </>
  );
}
