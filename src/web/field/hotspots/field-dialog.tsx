import { Group, Stack, Text } from "@mantine/core";
import { IconMicrophone, IconVideo } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import type { PropertyDefinition } from "../../../model/definition.ts";
import { t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { useObstacle } from "../browse/unlocking.ts";
import { fileValues, useFileContent } from "../documents/file-content.ts";
import { PickButton } from "../documents/pick-button.tsx";
import { isPlayable, Player } from "../documents/player.tsx";
import { Dialog } from "../editors/dialog.tsx";
import { EditDialog } from "../editors/edit-dialog.tsx";
import { ValueForm } from "../editors/value-form.tsx";
import { useFiles, usePlant } from "../field-context.ts";
import { PropertyRow } from "../values/property-row.tsx";
import { useLive } from "../values/use-live.ts";

interface FieldDialogProps {
  object: ContentObject;
  property: PropertyDefinition;
  title: string;
  onClose(): void;
}

/** What a tap on an input, signature or media spot opens: the property's own editor, or its value and why it is locked. */
export function FieldDialog(props: FieldDialogProps): ReactNode {
  const { object, property, title, onClose } = props;
  const { display } = usePlant();
  const reason = useObstacle(object)(property.name);
  const live = useLive(object);
  const mayEdit = !property.readOnly && !reason;
  const isFile = property.type === "file";
  const isSet = property.name in object.values;
  if (mayEdit && !isFile) return <EditDialog {...props} hint={display.title(object)} />;
  const clear = isSet && !property.required ? [{ label: t("Clear"), sets: { [property.name]: null } }] : [];
  return (
    <Dialog title={title} onClose={onClose}>
      <Stack gap="sm">
        <Text c="dimmed">{display.title(object)}</Text>
        {isFile && <Preview {...props} />}
        {(isSet || !mayEdit) && (
          <PropertyRow
            object={object}
            property={property}
            addressOf={(id) => `/objects/${id}`}
            live={live}
            onEdit={undefined}
          />
        )}
        {reason && <Text>{reason}</Text>}
        {mayEdit && !property.reauthenticate && <Recorders {...props} />}
        {mayEdit && (
          <ValueForm
            object={object}
            property={property}
            sideActions={[...clear, { label: t("Cancel") }]}
            onDone={onClose}
          />
        )}
      </Stack>
    </Dialog>
  );
}

/** Only of a file that is on the device. The row below it fetches any other. */
function Preview({ object, property }: FieldDialogProps): ReactNode {
  const { file, url } = useFileContent(object, property.name, useFiles().has(object.values[property.name]));
  if (!file || !url) return null;
  if (isPlayable(file.name)) return <Player name={file.name} url={url} />;
  return file.type.startsWith("image/") && <img className="spot-preview" src={url} alt={file.name} />;
}

function Recorders({ object, property, onClose }: FieldDialogProps): ReactNode {
  const { device } = usePlant();
  const [seen] = useState(object.change);
  const saving = useAction();
  const take = (file: File): void =>
    saving.run(async () => {
      await device.setProperties(object.id, await fileValues(device, object.class, property.name, file), { seen });
      onClose();
    });
  return (
    <>
      <ErrorText error={saving.error} />
      <Group grow gap="xs">
        <PickButton icon={IconVideo} label={t("Video")} records="video" busy={saving.busy} onPick={take} />
        <PickButton icon={IconMicrophone} label={t("Sound")} records="audio" busy={saving.busy} onPick={take} />
      </Group>
    </>
  );
}
