import { IconPlus, IconQrcode, IconTrash } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import { type PossibleChild, possibleChildren } from "../../../content/children.ts";
import type { Hierarchy } from "../../../content/hierarchy.ts";
import { ownerOf } from "../../../content/neighbours.ts";
import type { ContentObject } from "../../../content/objects.ts";
import { obstacleToDeleting } from "../../../content/permissions.ts";
import { t } from "../../ui/language.ts";
import { CreateDialog } from "../editors/create-dialog.tsx";
import { usePlant } from "../field-context.ts";
import { ActionRow, Question } from "../parts.tsx";
import { CopyRow, PasteRows } from "../reuse/paste-rows.tsx";
import { BranchRow } from "../sync/branch-row.tsx";
import { useNeedsScan } from "./unlocking.ts";

/** What can be done with an object as a whole. */
export function ObjectActions({ hierarchy, object }: { hierarchy: Hierarchy; object: ContentObject }): ReactNode {
  const { device, graph, model, display } = usePlant();
  const [, navigate] = useLocation();
  const [adding, setAdding] = useState<PossibleChild>();
  const [isDeleting, setDeleting] = useState(false);
  const needsScan = useNeedsScan(object);
  const { work, relation } = model.class(object.class);
  const isPlace = !relation && !model.has(object.class, "document") && (work?.role ?? "package") === "package";
  const inView = `?view=${encodeURIComponent(hierarchy.view.name)}`;

  async function remove(): Promise<void> {
    const above = ownerOf(graph, object) ?? hierarchy.parents(object)[0];
    await device.deleteObject(object.id);
    navigate(above ? `/objects/${above.id}${inView}` : "/", { replace: true });
  }

  async function add(className: string, values: Parameters<typeof device.createObject>[1]): Promise<void> {
    navigate(`/objects/${await device.createObject(className, values)}${inView}`);
  }

  return (
    <>
      {(needsScan ? [] : possibleChildren(device.actor, hierarchy.view, object)).map((child) => (
        <ActionRow key={child.class} icon={IconPlus} onClick={() => setAdding(child)}>
          {t("Add: {0}", model.class(child.class).label)}
        </ActionRow>
      ))}
      {!needsScan && <PasteRows under={object} />}
      <CopyRow object={object} />
      {isPlace && <BranchRow object={object} />}
      {isPlace && (!work || model.has(object.class, "scanToUnlock")) && (
        <ActionRow icon={IconQrcode} href={`/labels/${object.id}${inView}`}>
          {t("Print labels")}
        </ActionRow>
      )}
      {!needsScan && !obstacleToDeleting(device.actor, object) && (
        <ActionRow icon={IconTrash} onClick={() => setDeleting(true)}>
          {t("Delete")}
        </ActionRow>
      )}
      {adding && (
        <CreateDialog
          className={adding.class}
          given={{ [adding.link.name]: object.id }}
          onCreate={(values) => add(adding.class, values)}
          onClose={() => setAdding(undefined)}
        />
      )}
      {isDeleting && (
        <Question
          title={t("Delete {0}?", display.title(object))}
          yes={t("Yes, delete")}
          color="red.9"
          onYes={remove}
          onClose={() => setDeleting(false)}
        >
          {t("It is deleted for everyone, with its tasks, documents and relations.")}
        </Question>
      )}
    </>
  );
}
