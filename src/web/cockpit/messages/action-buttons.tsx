import { Button, Group, Text, TextInput } from "@mantine/core";
import { type ReactNode, useState } from "react";
import type { Action, MessageDetail, Receipt } from "../../../api/hub.ts";
import { labelFromName } from "../../../base/words.ts";
import { Confirm } from "../../desk/confirm.tsx";
import { api } from "../../ui/api.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { EditDialog } from "./edit-dialog.tsx";

interface ActionButtonsProps {
  message: MessageDetail;
  /** Gets the id of the message to look at now: a copy's or an edit's is new. */
  onDone(id: number): void;
}

/** Restart and copy act at once. What cannot be taken back, or could post twice, asks first. */
export function ActionButtons({ message, onDone }: ActionButtonsProps): ReactNode {
  const { id, status, actions, outcomeUnknown } = message;
  const [asking, setAsking] = useState<Action>();
  const [comment, setComment] = useState("");
  const acting = useAction();
  const close = (): void => setAsking(undefined);
  const act = async (action: Action, body?: object): Promise<void> =>
    onDone((await api<Receipt>("POST", `/api/hub/messages/${id}/${action}`, body)).id);
  const couldPostTwice = outcomeUnknown || status === "COPY";

  return (
    <>
      <Group gap={6}>
        {actions.map((action) => (
          <Button
            key={action}
            px="sm"
            variant={action === "restart" ? "filled" : "default"}
            disabled={acting.busy}
            onClick={() =>
              action === "copy" || (action === "restart" && !couldPostTwice)
                ? acting.run(() => act(action))
                : setAsking(action)
            }
          >
            {action === "restart" && status !== "ERROR" ? "Release" : labelFromName(action)}
          </Button>
        ))}
      </Group>
      <ErrorText error={acting.error} />
      {asking === "restart" && (
        <Confirm title={`Run message ${id}?`} label="Run it" onConfirm={() => act("restart")} onClose={close}>
          <Text size="sm">
            {outcomeUnknown
              ? "Its last try may have reached the target, which cannot drop a repeat. Run it only if you have checked that it is not there."
              : "A copy runs every step under new keys, so the target takes it as a new request."}
          </Text>
        </Confirm>
      )}
      {(asking === "acknowledge" || asking === "cancel") && (
        <Confirm
          title={`${labelFromName(asking)} message ${id}?`}
          label={asking === "cancel" ? "Close the message" : "Acknowledge"}
          onConfirm={() => act(asking, { comment })}
          onClose={close}
        >
          <Text size="sm">It is closed for good without running, and the messages behind it in its queue go on.</Text>
          <TextInput
            label="Why, for the log"
            data-autofocus
            value={comment}
            onChange={({ target }) => setComment(target.value)}
          />
        </Confirm>
      )}
      {asking === "edit" && <EditDialog message={message} onSave={(text) => act("edit", { text })} onClose={close} />}
    </>
  );
}
