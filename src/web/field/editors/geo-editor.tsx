import { Button, Group, TextInput } from "@mantine/core";
import { IconCurrentLocation } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { attempt, Problem } from "../../../base/problem.ts";
import { type Position, parsePosition, writePosition } from "../../../model/formats/geo.ts";
import { DECIMAL_MARK } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { locate } from "../map/locate.ts";
import { PlantMap } from "../map/plant-map.tsx";
import type { EditorProps } from "./editor.ts";
import { SaveForm } from "./save-form.tsx";

const FIELDS = [
  ["latitude", "Latitude"],
  ["longitude", "Longitude"],
  ["altitude", "Altitude"],
] as const;

const toTexts = (position: Position | undefined): string[] =>
  FIELDS.map(([name]) => String(position?.[name] ?? "").replace(".", DECIMAL_MARK));

export function GeoEditor({ value, onSave }: EditorProps): ReactNode {
  const [texts, setTexts] = useState(toTexts(parsePosition(String(value))));
  const locating = useAction();

  // Nobody writes degrees with a thousands separator, so either mark is a decimal one.
  function read(): Position {
    const position = parsePosition(
      texts
        .map((text) => text.replace(",", "."))
        .join()
        .replace(/,\s*$/, ""),
    );
    if (!position)
      throw new Problem("invalid_value", t("A latitude lies between -90 and 90, a longitude between -180 and 180."));
    return position;
  }
  const position = attempt(read);

  return (
    <SaveForm onSubmit={() => onSave(() => writePosition(read()))}>
      <PlantMap
        height={200}
        markers={position instanceof Problem ? [] : [{ id: "", position }]}
        onPick={(picked) => setTexts(toTexts(picked))}
      />
      <Group grow gap="xs" align="start" wrap="nowrap">
        {FIELDS.map(([name, label], index) => (
          <TextInput
            key={name}
            size="md"
            label={t(label)}
            autoComplete="off"
            value={texts[index]}
            onChange={(event) => setTexts(texts.with(index, event.target.value))}
          />
        ))}
      </Group>
      <ErrorText error={locating.error} />
      <Button
        size="xl"
        variant="default"
        leftSection={<IconCurrentLocation />}
        loading={locating.busy}
        onClick={() => locating.run(async () => setTexts(toTexts(await locate())))}
      >
        {t("Use my position")}
      </Button>
    </SaveForm>
  );
}
