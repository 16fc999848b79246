import { Button, Group, Text } from "@mantine/core";
import type { ReactNode } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import { plural, t } from "../../ui/language.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { useField } from "../field-context.ts";

/** Where nothing is sent by itself: sends the changes on the open object and below it. */
export function ExchangeBar({ object }: { object: ContentObject }): ReactNode {
  const { device, sync } = useField();
  const sending = useAction();
  const unsent = device.mode === "automatic" ? 0 : device.unsent(object.id).length;
  if (unsent === 0) return null;
  return (
    <>
      <Group wrap="nowrap" gap="xs" px="md" py={6} className="fixed strip">
        <Text size="sm" className="grow">
          {plural(unsent, "{0} change is not sent yet.", "{0} changes are not sent yet.")}
        </Text>
        <Button
          size="lg"
          px="md"
          variant="default"
          className="fixed"
          loading={sending.busy}
          onClick={() => sending.run(() => sync.byUser(() => device.sendObject(object.id, { files: false })))}
        >
          {t("Send")}
        </Button>
      </Group>
      <ErrorText error={sending.error} />
    </>
  );
}
