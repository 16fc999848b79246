import { Button } from "@mantine/core";
import { IconScan, IconSearch } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link, useLocation } from "wouter";
import type { Model } from "../../../model/model.ts";
import { t } from "../../ui/language.ts";
import { usePlant } from "../field-context.ts";
import { Frame } from "../frame.tsx";
import { Tabs } from "../tabs.tsx";

export function hasWork({ definition }: Model): boolean {
  return definition.classes.some(({ work, properties }) => work?.role === "package" && properties.length > 0);
}

export function viewAddress(name: string): string {
  return `/views/${encodeURIComponent(name)}`;
}

export function queryAddress(name: string): string {
  return `/queries/${encodeURIComponent(name)}`;
}

/** The top of the app: the user's work, the views, the context's queries, and the map. `current` is one's address. */
export function Home({ current, children }: { current: string; children: ReactNode }): ReactNode {
  const { model } = usePlant();
  const [, navigate] = useLocation();
  const { name, views, contexts, classes } = model.definition;
  const hasPositions = classes.some(({ properties }) => properties.some(({ type }) => type === "geo"));
  const tabs = [
    ...(hasWork(model) ? [{ name: "/", label: t("My work") }] : []),
    ...views.map((view) => ({ name: viewAddress(view.name), label: view.label })),
    ...(contexts[0]?.queries ?? []).map((query) => ({
      name: queryAddress(query.name),
      label: query.label,
    })),
    ...(hasPositions ? [{ name: "/map", label: t("Map") }] : []),
  ];
  return (
    <Frame title={name}>
      <div className="way-bar">
        <FindLinks isWide />
      </div>
      <Tabs tabs={tabs} current={current} onChange={(address) => navigate(address)} />
      {children}
    </Frame>
  );
}

/** The two ways to an object besides the tree. Beside a trail there is room for the search's icon only. */
export function FindLinks({ isWide = false }: { isWide?: boolean }): ReactNode {
  const shared = {
    component: Link,
    variant: "subtle",
    radius: 0,
    h: "var(--touch)",
    flex: isWide ? 1 : "none",
  } as const;
  return (
    <>
      <Button {...shared} href="/search" aria-label={t("Search")} leftSection={isWide && <IconSearch />}>
        {isWide ? t("Search") : <IconSearch />}
      </Button>
      <Button {...shared} href="/scan" leftSection={<IconScan />}>
        {t("Scan")}
      </Button>
    </>
  );
}
