import { NativeSelect, NumberInput, SimpleGrid, TextInput, UnstyledButton } from "@mantine/core";
import { IconPencil } from "@tabler/icons-react";
import { type ReactNode, useMemo, useState } from "react";
import type { ValueChanges } from "../../../content/edits.ts";
import { fieldsFor, isField } from "../../../content/hotspots.ts";
import { withOwners } from "../../../content/neighbours.ts";
import type { ContentObject, Values } from "../../../content/objects.ts";
import { SPOT, SPOT_KINDS, SPOT_SHAPES, type SpotKind } from "../../../model/hotspot.ts";
import { t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { Dialog } from "../editors/dialog.tsx";
import { SaveForm } from "../editors/save-form.tsx";
import { choiceOf, SearchableChoices } from "../editors/searchable-choices.tsx";
import { usePlant } from "../field-context.ts";
import { Labelled, RowIcon } from "../parts.tsx";
import { titleOf } from "./spots.ts";

interface SpotFormProps {
  title: string;
  document: ContentObject;
  values: Values;
  /** In an order in which each value is sound with those before it. */
  onSave(values: ValueChanges): Promise<void>;
  onClose(): void;
}

const optionsOf = (list: typeof SPOT_KINDS | typeof SPOT_SHAPES): { value: string; label: string }[] =>
  list.map(({ value, label }) => ({ value, label: t(label) }));

/** What a spot is and stands for. Where it lies is set on the sheet. */
export function SpotForm({ title, document, values, onSave, onClose }: SpotFormProps): ReactNode {
  const plant = usePlant();
  const { graph, model } = plant;
  const [draft, setDraft] = useState(values);
  const [isChoosing, setChoosing] = useState(false);
  const [hasTried, setTried] = useState(false);
  const saving = useAction();
  const textOf = (name: string): string => String(draft[name] ?? "");
  const bound = (
    name: string,
  ): { size: "lg"; value: string; onChange(event: { target: { value: string } }): void } => ({
    size: "lg",
    value: textOf(name),
    onChange: ({ target }) => setDraft({ ...draft, [name]: target.value }),
  });

  const kind = (textOf(SPOT.kind) || "object") as SpotKind;
  const target = graph.get(textOf(SPOT.target));
  const fields = target ? fieldsFor(kind, model.class(target.class)) : [];
  const property = fields.find(({ name }) => name === draft[SPOT.property]) ?? fields[0];
  const leadsToPage = !isField(kind) && !!target && model.has(target.class, "document");
  const isComplete = !!textOf(SPOT.target) && (!isField(kind) || !!property);
  const lack = isComplete ? undefined : t(target ? "Its target has no property of this kind." : "Choose a target.");

  async function save(): Promise<void> {
    const trimmed = (name: string): string | null => textOf(name).trim() || null;
    await onSave({
      [SPOT.kind]: kind,
      [SPOT.target]: trimmed(SPOT.target),
      [SPOT.property]: property?.name ?? null,
      [SPOT.targetPage]: (leadsToPage && Number(draft[SPOT.targetPage])) || null,
      [SPOT.shape]: trimmed(SPOT.shape),
      [SPOT.name]: trimmed(SPOT.name),
      [SPOT.layer]: trimmed(SPOT.layer),
    });
    onClose();
  }

  function choose(id: string): void {
    setDraft({ ...draft, [SPOT.target]: id });
    setChoosing(false);
  }

  return (
    <Dialog title={isChoosing ? t("Target") : title} onClose={isChoosing ? () => setChoosing(false) : onClose}>
      {isChoosing ? (
        <Targets document={document} kind={kind} onPick={choose} />
      ) : (
        <SaveForm busy={saving.busy} onSubmit={() => (isComplete ? saving.run(save) : setTried(true))}>
          <SimpleGrid cols={2} spacing="xs">
            <NativeSelect label={t("Kind")} data={optionsOf(SPOT_KINDS)} {...bound(SPOT.kind)} />
            <NativeSelect label={t("Shape")} data={optionsOf(SPOT_SHAPES)} {...bound(SPOT.shape)} />
          </SimpleGrid>
          <UnstyledButton className="row" onClick={() => setChoosing(true)}>
            <Labelled
              label={t("Target")}
              text={target ? titleOf(plant, target) : textOf(SPOT.target) && t("Not on this device")}
            />
            <RowIcon icon={IconPencil} />
          </UnstyledButton>
          {property && (
            <NativeSelect
              label={t("Property")}
              data={fields.map(({ name, label }) => ({ value: name, label }))}
              {...bound(SPOT.property)}
              value={property.name}
            />
          )}
          {leadsToPage && (
            <NumberInput
              size="lg"
              label={t("Page of the target")}
              min={1}
              allowDecimal={false}
              hideControls
              value={textOf(SPOT.targetPage)}
              onChange={(page) => setDraft({ ...draft, [SPOT.targetPage]: page })}
            />
          )}
          <SimpleGrid cols={2} spacing="xs">
            <TextInput label={t("Name")} {...bound(SPOT.name)} />
            <TextInput label={t("Layer")} {...bound(SPOT.layer)} />
          </SimpleGrid>
          <ErrorText error={(hasTried && lack) || saving.error} />
        </SaveForm>
      )}
    </Dialog>
  );
}

interface TargetsProps {
  document: ContentObject;
  kind: SpotKind;
  onPick(id: string): void;
}

/** The document and what it belongs to come first, since a form is commonly about those. */
function Targets({ document, kind, onPick }: TargetsProps): ReactNode {
  const { graph, model, display } = usePlant();
  const choices = useMemo(() => {
    const classes = model.definition.classes
      .filter((each) => !each.relation && !model.has(each.name, "hotspot"))
      .filter((each) => !isField(kind) || fieldsFor(kind, each).length > 0);
    const fitting = new Set(classes.map(({ name }) => name));
    return [...new Set([...withOwners(graph, document), ...graph.all()])]
      .filter((object) => fitting.has(object.class))
      .map((object) => {
        // Tasks and documents of one name differ only in what they belong to.
        const [, owner] = withOwners(graph, object);
        const choice = choiceOf(display, object);
        return owner ? { ...choice, detail: display.title(owner) } : choice;
      });
  }, [graph, model, display, document, kind]);
  return <SearchableChoices label={t("Target")} choices={choices} onPick={(id) => onPick(String(id))} />;
}
