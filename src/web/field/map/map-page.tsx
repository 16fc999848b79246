import { Button, Group } from "@mantine/core";
import { IconMapOff } from "@tabler/icons-react";
import { type ReactNode, useMemo, useState } from "react";
import { parsePosition } from "../../../model/formats/geo.ts";
import { t } from "../../ui/language.ts";
import { Notice } from "../../ui/states.tsx";
import { FlatRow } from "../browse/object-row.tsx";
import { usePlant } from "../field-context.ts";
import { Home } from "../home/home.tsx";
import { PlantMap } from "./plant-map.tsx";

/** Everything on the device that has a position, with a layer for each class. */
export function MapPage(): ReactNode {
  const plant = usePlant();
  const [hidden, setHidden] = useState<string[]>([]);
  const [selected, setSelected] = useState<string>();
  const layers = useMemo(
    () =>
      plant.model.definition.classes.flatMap(({ name, label, properties }) => {
        const property = properties.find(({ type }) => type === "geo");
        const places = (property ? plant.graph.ofClass(name) : []).flatMap(({ id, class: className, values }) => {
          const position = className === name && parsePosition(String(values[property?.name ?? ""]));
          return position ? { id, position } : [];
        });
        return places.length > 0 ? { name, label, places } : [];
      }),
    [plant],
  );
  const markers = useMemo(
    () =>
      layers.flatMap(({ name, places }) =>
        hidden.includes(name) ? [] : places.map((place) => ({ ...place, isSelected: place.id === selected })),
      ),
    [layers, hidden, selected],
  );
  const object = plant.graph.get(selected ?? "");

  return (
    <Home current="/map">
      {layers.length === 0 ? (
        <Notice icon={IconMapOff} title={t("Nothing on this device has a position")} />
      ) : (
        <>
          <Group gap="xs" p="xs" wrap="nowrap" className="fixed" style={{ overflowX: "auto" }}>
            {layers.map(({ name, label }) => {
              const isShown = !hidden.includes(name);
              return (
                <Button
                  key={name}
                  size="lg"
                  px="md"
                  fz="md"
                  className="fixed"
                  variant={isShown ? "light" : "default"}
                  aria-pressed={isShown}
                  onClick={() => setHidden(isShown ? [...hidden, name] : hidden.filter((each) => each !== name))}
                >
                  {label}
                </Button>
              );
            })}
          </Group>
          <PlantMap markers={markers} onSelect={setSelected} />
          {object && <FlatRow object={object} />}
        </>
      )}
    </Home>
  );
}
