import { IconCheck, IconClipboardPlus, IconCopy, IconTemplate } from "@tabler/icons-react";
import { type ReactNode, useMemo, useState } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import { obstacleToCreating } from "../../../content/permissions.ts";
import { canPaste, mayMakeTemplate, templateQueries } from "../../../content/reuse/templates.ts";
import { formatCount } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { usePlant } from "../field-context.ts";
import { ActionRow, Question, RowButton } from "../parts.tsx";
import { useRemembered } from "../remembered.ts";
import { usePaste } from "./pasting.tsx";
import { TemplateDialog } from "./templates.tsx";

const MOST_PLACES = 500;

/** A copy is taken when it is pasted, so it is valid for as long as its original is on the device. */
function useClipboard(): [ContentObject | undefined, (id: string | undefined) => void] {
  const { device, graph } = usePlant();
  const [id = "", setId] = useRemembered<string>("clipboard");
  const source = graph.get(id);
  return [source && device.canCopy(id) ? source : undefined, setId];
}

/** Offered for what can be pasted somewhere. */
export function CopyRow({ object }: { object: ContentObject }): ReactNode {
  const { device, model } = usePlant();
  const [source, setSource] = useClipboard();
  const hasPlace = model.definition.classes.some(({ children }) =>
    children?.some((kind) => model.isA(object.class, kind)),
  );
  if (!hasPlace || obstacleToCreating(device.actor, object.class) || !device.canCopy(object.id)) return null;
  const isCopied = source?.id === object.id;
  return (
    <ActionRow icon={isCopied ? IconCheck : IconCopy} onClick={() => setSource(object.id)}>
      {t(isCopied ? "Copied. Open the place for it, and paste." : "Copy")}
    </ActionRow>
  );
}

export function PasteRows({ under }: { under: ContentObject }): ReactNode {
  const { device, model, display } = usePlant();
  const [source] = useClipboard();
  const paste = usePaste();
  const pasting = useAction();
  const [isChoosing, setChoosing] = useState(false);
  const queries = templateQueries(device.actor, under);
  return (
    <>
      {queries.length > 0 && (
        <ActionRow icon={IconTemplate} onClick={() => setChoosing(true)}>
          {t("Add from a template")}
        </ActionRow>
      )}
      {source && canPaste(device.actor, under, source.class) && (
        <div className="split-row">
          <ActionRow icon={IconClipboardPlus} onClick={() => pasting.run(() => paste(source, [under]))}>
            {t("Paste: {0}", display.title(source))}
          </ActionRow>
          {mayMakeTemplate(model, source) && (
            <RowButton
              icon={IconTemplate}
              label={t("Copy as a new template")}
              onClick={() => pasting.run(() => paste(source, [under], { asTemplate: true }))}
            />
          )}
        </div>
      )}
      <ErrorText error={pasting.error} />
      {isChoosing && (
        <TemplateDialog queries={queries.map(({ name }) => name)} under={under} onClose={() => setChoosing(false)} />
      )}
    </>
  );
}

/** One copy for each result of a query: the same work on many assets. */
export function PasteUnderAll({ places }: { places: ContentObject[] }): ReactNode {
  const plant = usePlant();
  const [source] = useClipboard();
  const paste = usePaste();
  const [isAsking, setAsking] = useState(false);
  const fitting = useMemo(
    () =>
      source && places.length <= MOST_PLACES
        ? places.filter((each) => canPaste(plant.device.actor, each, source.class))
        : [],
    [plant, places, source],
  );
  if (!source || fitting.length === 0) return null;
  const [title, count] = [plant.display.title(source), formatCount(fitting.length)];
  return (
    <div className="fixed">
      <ActionRow icon={IconClipboardPlus} onClick={() => setAsking(true)}>
        {t("Paste under {0} of these: {1}", count, title)}
      </ActionRow>
      {isAsking && (
        <Question
          title={t("Make {0} copies?", count)}
          yes={t("Yes, paste")}
          onYes={() => paste(source, fitting)}
          onClose={() => setAsking(false)}
        >
          {title}
        </Question>
      )}
    </div>
  );
}
