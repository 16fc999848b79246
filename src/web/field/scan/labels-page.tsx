import { plural, t } from "../../ui/language.ts";
import { ScrollRegion } from "../../ui/scroll-region.tsx";
import { Remark } from "../parts.tsx";
import "./scan.css";
import { Button, Text } from "@mantine/core";
import { IconPrinter, IconQrcodeOff } from "@tabler/icons-react";
import { memo, type ReactNode, useMemo, useState } from "react";
import { encode } from "uqr";
import { chunks } from "../../../base/collections.ts";
import { labelledBranch } from "../../../content/codes.ts";
import { Notice } from "../../ui/states.tsx";
import { useGoBack, usePlace } from "../browse/place.ts";
import { usePlant } from "../field-context.ts";
import { Frame } from "../frame.tsx";

const LABELS_PER_SHEET = 21;
/** Each code takes milliseconds to make, so a whole plant comes in parts. */
const LABELS_PER_PART = 20 * LABELS_PER_SHEET;

/** QR labels for an object and all below it. Each holds the object's address, which a phone's own camera opens too. */
export function LabelsPage(): ReactNode {
  const { device, graph, display } = usePlant();
  const { hierarchy, object } = usePlace();
  const branch = useMemo(() => (object ? labelledBranch(graph, hierarchy, object) : []), [graph, hierarchy, object]);
  const [first, setFirst] = useState(0);
  const shown = branch.slice(first, first + LABELS_PER_PART);
  const end = first + shown.length;
  const isSplit = branch.length > LABELS_PER_PART;

  return (
    <Frame title={t("Labels")} onBack={useGoBack()}>
      {branch.length === 0 ? (
        <Notice icon={IconQrcodeOff} title={t("There is nothing to label here")} />
      ) : (
        <>
          <div className="row fixed not-printed">
            <div className="grow">
              <Text fw={600}>
                {isSplit
                  ? t("{0} to {1} of {2}", first + 1, end, branch.length)
                  : plural(branch.length, "{0} label", "{0} labels")}
              </Text>
              <Text size="sm" c="dimmed">
                {t("63.5 × 38.1 mm, 21 to an A4 sheet")}
              </Text>
              {object && !device.covers(object.id, true) && (
                <Remark color="yellow">{t("Only what is on this device. Keep the branch offline for all.")}</Remark>
              )}
            </div>
            {isSplit && (
              <Button
                size="xl"
                px="md"
                fz="md"
                variant="default"
                onClick={() => setFirst(end < branch.length ? end : 0)}
              >
                {end < branch.length ? t("Next") : t("First")}
              </Button>
            )}
            <Button size="xl" px="md" fz="md" leftSection={<IconPrinter />} onClick={() => print()}>
              {t("Print")}
            </Button>
          </div>
          <ScrollRegion className="printed label-sheets" label={t("Labels")}>
            {[...chunks(shown, LABELS_PER_SHEET)].map((sheet) => (
              <div key={sheet[0]?.id} className="label-sheet">
                {sheet.map((each) => (
                  <div key={each.id} className="label">
                    <QrCode text={`${location.origin}/objects/${each.id}`} />
                    <div className="grow">
                      <b>{display.title(each)}</b>
                      <span>{display.subtitle(each)}</span>
                    </div>
                  </div>
                ))}
              </div>
            ))}
          </ScrollRegion>
        </>
      )}
    </Frame>
  );
}

const QrCode = memo(function QrCode({ text }: { text: string }): ReactNode {
  const { data, size } = encode(text, { ecc: "M", border: 4 });
  const path = data.flatMap((row, y) => row.flatMap((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : []))).join("");
  return (
    <svg viewBox={`0 0 ${size} ${size}`} shapeRendering="crispEdges" role="img" aria-label={text}>
      <path d={path} />
    </svg>
  );
});
