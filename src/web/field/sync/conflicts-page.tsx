import { Anchor, Button, Stack, Text } from "@mantine/core";
import { IconGitMerge } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { own, type Page } from "../../../base/collections.ts";
import type { Conflict } from "../../../content/history.ts";
import { traitDefinition } from "../../../content/traits.ts";
import { api } from "../../ui/api.ts";
import { describeAuthor } from "../../ui/format.ts";
import { t } from "../../ui/language.ts";
import { ErrorText, Loaded, Notice } from "../../ui/states.tsx";
import { useAction } from "../../ui/use-action.ts";
import { useResource } from "../../ui/use-resource.ts";
import { useGoBack } from "../browse/place.ts";
import { inContext, useField, usePlant } from "../field-context.ts";
import { Frame } from "../frame.tsx";
import { BUTTON, Narrow, Remark } from "../parts.tsx";
import { Ink } from "../values/ink.tsx";

/** The conflicts that the user has a part in, each with both values to choose from. */
export function ConflictsPage(): ReactNode {
  const { device, sync } = useField();
  const conflicts = useResource<Page<Conflict>>(inContext(device, "/api/conflicts", { user: device.actor.user }));
  const onDecided = (): Promise<void> => sync.countConflicts().then(conflicts.reload);
  return (
    <Frame title={t("Conflicts")} onBack={useGoBack()}>
      <Narrow>
        <Loaded resource={conflicts}>
          {({ items }) =>
            items.length === 0 ? (
              <Notice icon={IconGitMerge} color="green" title={t("No conflict to review")} />
            ) : (
              <div className="scroll">
                {items.map((conflict) => (
                  <ConflictCard key={conflict.id} conflict={conflict} onDecided={onDecided} />
                ))}
              </div>
            )
          }
        </Loaded>
      </Narrow>
    </Frame>
  );
}

function ConflictCard({ conflict, onDecided }: { conflict: Conflict; onDecided(): Promise<void> }): ReactNode {
  const { device, graph, model, display } = usePlant();
  const { sync } = useField();
  const deciding = useAction();
  const { id, object: objectId, property: name, isTrait } = conflict;
  const object = graph.get(objectId);
  const property = object && !isTrait ? model.findProperty(object.class, name) : undefined;
  const presentValue = (): unknown => {
    const { values, traits } = graph.get(objectId) ?? {};
    return (isTrait ? own(traits, name)?.value : own(values, name)) ?? null;
  };

  /** The conflict leaves the list only once the server has the chosen value. */
  async function keep({ value, type }: Conflict["standing"]): Promise<void> {
    await device.loadLevel(objectId);
    if (value !== presentValue()) {
      await (isTrait ? device.setTrait(objectId, name, value, { type }) : device.setProperty(objectId, name, value));
    }
    await sync.byUser(() => device.sendObject(objectId, { files: false }));
    if (value !== presentValue()) throw new Error(t("The server did not take that value. See your changes."));
    await api("POST", inContext(device, `/api/conflicts/${id}/review`));
    await onDecided();
  }

  const sides = [conflict.standing, conflict.overwritten];
  const hasMovedOn = object && !sides.some(({ value }) => value === presentValue());
  const dismiss = (): Promise<void> => api("POST", inContext(device, `/api/conflicts/${id}/review`)).then(onDecided);
  return (
    <Stack component="section" aria-label={conflict.title} p="md" gap="xs" style={{ borderBottom: "var(--line)" }}>
      <Anchor component={Link} href={`/objects/${objectId}`} c="inherit" fw={600}>
        {object ? display.title(object) : conflict.title}: {property?.label ?? conflict.label}
      </Anchor>
      {sides.map((side, index) => {
        const definition = side.type ? traitDefinition(name, side.type) : property;
        const isInk = property?.type === "signature" || property?.type === "drawing";
        return (
          <div key={index === 0 ? "standing" : "overwritten"} className="conflict-side">
            <div className="grow">
              <Remark>{t(index === 1 ? "Was replaced" : hasMovedOn ? "Replaced it" : "Stands now")}</Remark>
              <Text fw={600}>
                {(object && definition && display.valueAs(object, definition, side.value)) || side.text || t("Not set")}
              </Text>
              {isInk && side.value && (
                <span className="ink-sheet small">
                  <Ink path={String(side.value)} label={side.user} />
                </span>
              )}
              <Remark>{describeAuthor(side)}</Remark>
            </div>
            {/* A signature that is written back would count as this user's. */}
            {!(index === 1 && (property?.type === "signature" || property?.reauthenticate)) && (
              <Button
                {...BUTTON}
                variant="default"
                className="fixed"
                disabled={deciding.busy}
                onClick={() => deciding.run(() => keep(side))}
              >
                {t("Keep this")}
              </Button>
            )}
          </div>
        );
      })}
      {hasMovedOn && (
        <Button
          {...BUTTON}
          variant="default"
          h="auto"
          mih={60}
          styles={{ label: { whiteSpace: "normal" } }}
          onClick={() => deciding.run(dismiss)}
        >
          {t("It has changed again since. Keep what it is now.")}
        </Button>
      )}
      <ErrorText error={deciding.error} />
    </Stack>
  );
}
