import { Button, Group, Text } from "@mantine/core";
import { IconLock, IconLockOpen } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import { confirmationLock, exclusiveOver } from "../../../content/locks.ts";
import { type ContentObject, mayWrite } from "../../../content/objects.ts";
import { CHECKED_OUT_BY } from "../../../model/classifications.ts";
import { t } from "../../ui/language.ts";
import { useSession } from "../../ui/session.ts";
import { ErrorText } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { usePlant } from "../field-context.ts";
import { Question } from "../parts.tsx";
import { useNeedsScan, useObstacle } from "./unlocking.ts";

/** Says why an object cannot be changed, with the way to open it where there is one. */
export function LockBar({ object }: { object: ContentObject }): ReactNode {
  const { device, graph } = usePlant();
  const { user } = useSession();
  const [, navigate] = useLocation();
  const acting = useAction();
  const [isOverriding, setOverriding] = useState(false);
  const obstacle = useObstacle(object)(object.rights?.readOnly && object.rights.except?.[0]);
  const needsScan = useNeedsScan(object);
  const exclusive = exclusiveOver(graph, object);
  const holder = exclusive?.values[CHECKED_OUT_BY];
  const isMine = holder === device.actor.user;
  if (!obstacle && !isMine) return null;

  function offer(): [label: string, act: () => void] | undefined {
    if (exclusive && isMine && !needsScan) return [t("Release"), () => acting.run(() => device.release(exclusive.id))];
    if (exclusive && holder && !isMine) return user?.admin ? [t("Override"), () => setOverriding(true)] : undefined;
    const mayEdit = mayWrite(object) || object.rights?.except !== undefined;
    if (exclusive && !holder && mayEdit) return [t("Check out"), () => acting.run(() => device.checkOut(exclusive.id))];
    return needsScan && mayEdit && !confirmationLock(graph, object) ? [t("Scan"), () => navigate("/scan")] : undefined;
  }
  const [label, act] = offer() ?? [];
  const Icon = obstacle ? IconLock : IconLockOpen;
  return (
    <>
      <Group role="status" wrap="nowrap" gap="xs" px="md" py={6} className="fixed strip">
        <Icon size={20} className="fixed" aria-hidden />
        <Text size="sm" className="grow">
          {obstacle ?? t("You have checked this out.")}
        </Text>
        {label && (
          <Button size="lg" px="md" variant="default" className="fixed" loading={acting.busy} onClick={act}>
            {label}
          </Button>
        )}
      </Group>
      <ErrorText error={acting.error} />
      {isOverriding && exclusive && (
        <Question
          title={t("End this check-out?")}
          yes={t("Override")}
          color="red.9"
          onYes={() => device.release(exclusive.id)}
          onClose={() => setOverriding(false)}
        >
          {t("Changes that {0} has not sent yet will be refused, and stay on their device.", holder)}
        </Question>
      )}
    </>
  );
}
