import "./model.css";
import { Badge, Button, NativeSelect } from "@mantine/core";
import { IconCodeOff, IconZoomQuestion } from "@tabler/icons-react";
import { type ReactNode, useEffect, useState } from "react";
import { Link, useLocation } from "wouter";
import type { SignedInUser } from "../../../api/session.ts";
import type { KeptDraft, ModelState } from "../../../api/studio.ts";
import { usePageTitle } from "../../desk/desk.tsx";
import { Loaded, Notice } from "../../ui/states.tsx";
import { useResource } from "../../ui/use-resource.ts";
import { Diagram } from "./diagram.tsx";
import { EditorContext, useDraft, useEditor } from "./draft.ts";
import { DraftBar } from "./draft-bar.tsx";
import { DraftKeeper } from "./draft-keeper.ts";
import { PreviewPage } from "./preview-page.tsx";
import { ReleasesPage } from "./releases-page.tsx";
import { RightsPage } from "./rights-page.tsx";
import type { Schema } from "./schema.ts";
import { NamedSection, SettingsPage } from "./section-pages.tsx";
import { addressOf, SECTION_GROUPS, SECTIONS } from "./sections.ts";
import { YamlPage } from "./yaml-page.tsx";

export function ModelPage({ user }: { user: SignedInUser }): ReactNode {
  const file = useResource<ModelState>("/api/studio/model", 10_000);
  const kept = useResource<KeptDraft>("/api/studio/draft");
  const schema = useResource<Schema>("/api/studio/schema");
  usePageTitle("Model");
  if (!file.data || !kept.data || !schema.data)
    return <Loaded<unknown> resource={file.data ? (kept.data ? schema : kept) : file}>{() => null}</Loaded>;
  return <Workspace user={user.id} file={file.data} kept={kept.data} schema={schema.data} onNews={file.reload} />;
}

interface WorkspaceProps {
  user: string;
  file: ModelState;
  kept: KeptDraft;
  schema: Schema;
  onNews(): void;
}

function Workspace({ user, file, kept, schema, onNews }: WorkspaceProps): ReactNode {
  const [keeper] = useState(() => new DraftKeeper(user, kept));
  useEffect(keeper.start, []);
  const editor = useDraft(file, keeper);
  const [location] = useLocation();
  const [, key = "", name] = location.split("/");
  return (
    <EditorContext value={editor}>
      <DraftBar keeper={keeper} onNews={onNews} />
      <div className="panes model">
        <SectionMenu current={key} />
        <SectionPage key={key} section={key} name={name && decodeURIComponent(name)} schema={schema} />
      </div>
    </EditorContext>
  );
}

function SectionPage(props: { section: string; name: string | undefined; schema: Schema }): ReactNode {
  const { content } = useEditor();
  const { name, schema } = props;
  const section = SECTIONS.find(({ key }) => key === props.section);
  if (!section) return <Notice icon={IconZoomQuestion} title="There is no such page" />;
  if (section.key === "yaml") return <YamlPage />;
  if (section.key === "releases") return <ReleasesPage />;
  if (!content) {
    const action = (
      <Button component={Link} href="/yaml" mt="sm">
        Open the YAML
      </Button>
    );
    return <Notice icon={IconCodeOff} title="The forms need sound YAML" action={action} />;
  }
  if (section.key === "") return <Diagram />;
  if (section.key === "preview") return <PreviewPage />;
  if (section.key === "settings") return <SettingsPage schema={schema} />;
  const own = schema.properties?.[section.key] ?? {};
  if (section.key === "rights") return <RightsPage section={section} schema={own} />;
  return <NamedSection section={section} schema={own} name={name} />;
}

function SectionMenu({ current }: { current: string }): ReactNode {
  const { faults } = useEditor();
  const [, navigate] = useLocation();
  const faultsIn = (key: string): number => faults.filter(({ path }) => addressOf(path).split("/")[1] === key).length;
  const groups = Object.entries(SECTION_GROUPS);
  return (
    <>
      <NativeSelect
        hiddenFrom="md"
        m="xs"
        aria-label="Part of the model"
        value={current}
        data={groups.map(([group, each]) => ({ group, items: each.map(({ key, label }) => ({ value: key, label })) }))}
        onChange={({ target }) => navigate(`/${target.value}`)}
      />
      <nav className="model-menu" aria-label="Parts of the model">
        {groups.map(([group, sections]) => (
          <div key={group}>
            <div className="model-menu-group">{group}</div>
            {sections.map(({ key, label }) => (
              <Link key={key} href={`/${key}`} aria-current={key === current ? "page" : undefined}>
                {label}
                {faultsIn(key) > 0 && <Badge color="red">{faultsIn(key)}</Badge>}
              </Link>
            ))}
          </div>
        ))}
      </nav>
    </>
  );
}
