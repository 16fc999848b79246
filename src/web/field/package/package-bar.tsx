import { Button, Group, Progress, Stack, Text } from "@mantine/core";
import { IconCheck, IconLockOpen } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import type { ContentObject } from "../../../content/objects.ts";
import { packageStatus } from "../../../content/work.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { usePlant } from "../field-context.ts";
import { DeliveryNotes } from "./delivery.tsx";
import { FinishDialog } from "./finish-dialog.tsx";
import { describeStatus } from "./package-badges.tsx";
import { DOUBLE_TAP_MS } from "./task-row.tsx";

/** The package's own status beside its tasks' status, and the button that switches the first. */
export function PackageBar({ object }: { object: ContentObject }): ReactNode {
  const { device, graph } = usePlant();
  const status = packageStatus(graph, object);
  const { finished, openTasks, total } = status;
  const [prompted, setPrompted] = useState<string[]>();
  const switching = useAction();

  function switchStatus(): void {
    setPrompted(undefined);
    switching.run(async () => {
      await (finished && !prompted ? device.reopenPackage(object.id) : device.finishPackage(object.id));
      await new Promise((resolve) => setTimeout(resolve, DOUBLE_TAP_MS));
    });
  }

  return (
    <Stack component="section" aria-label="Package status" className="package-bar" gap="xs">
      <ErrorText error={switching.error} />
      <DeliveryNotes object={object} />
      <Group wrap="nowrap">
        <div className="grow">
          <Text fw={600} lh={1.3}>
            {finished ? "Finished" : "Open"}
          </Text>
          <Text size="sm" c="dimmed" mb={4}>
            {describeStatus(status)}
          </Text>
          <Progress
            aria-label="Tasks done"
            color={openTasks.length === 0 ? "green.8" : undefined}
            value={total === 0 ? 100 : 100 * (1 - openTasks.length / total)}
          />
        </div>
        <Button
          size="xl"
          px="lg"
          className="fixed"
          variant={finished ? "default" : "filled"}
          leftSection={finished ? <IconLockOpen /> : <IconCheck />}
          disabled={switching.busy}
          onClick={() =>
            finished || openTasks.length === 0 ? switchStatus() : setPrompted(openTasks.map(({ id }) => id))
          }
        >
          {finished ? "Reopen" : "Finish"}
        </Button>
      </Group>
      {prompted && <FinishDialog taskIds={prompted} onFinish={switchStatus} onClose={() => setPrompted(undefined)} />}
    </Stack>
  );
}
