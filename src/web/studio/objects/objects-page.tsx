import { Button, NativeSelect, Text } from "@mantine/core";
import { IconSearch, IconTable } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import type { SignedInUser } from "../../../api/session.ts";
import type { Sheet, SheetClass } from "../../../api/studio.ts";
import type { Page } from "../../../base/collections.ts";
import { count } from "../../../base/words.ts";
import { usePageTitle } from "../../desk/desk.tsx";
import { Pager } from "../../desk/pager.tsx";
import { QueryInput } from "../../desk/query-input.tsx";
import { useQuery } from "../../desk/use-query.ts";
import { Loaded, Notice } from "../../ui/states.tsx";
import { useResource } from "../../ui/use-resource.ts";
import { sheetPath } from "./sheet-api.ts";
import { SheetEditor } from "./sheet-editor.tsx";

export function ObjectsPage({ user }: { user: SignedInUser }): ReactNode {
  const classes = useResource<Page<SheetClass>>("/api/studio/classes");
  const [query] = useQuery();
  usePageTitle("Objects");
  const action = (
    <Button component={Link} href="/model" mt="sm">
      Open the model
    </Button>
  );
  return (
    <Loaded resource={classes}>
      {({ items }) => {
        const chosen = items.find(({ name }) => name === query.get("class")) ?? items.find((each) => !each.isAbstract);
        if (chosen) return <ClassSheet user={user.id} classes={items} chosen={chosen} />;
        return (
          <Notice icon={IconTable} title="There is no class yet" action={action}>
            Objects can be entered once a model is released.
          </Notice>
        );
      }}
    </Loaded>
  );
}

function ClassSheet({ user, classes, chosen }: { user: string; classes: SheetClass[]; chosen: SheetClass }): ReactNode {
  const [query, change] = useQuery();
  const path = sheetPath(chosen.name, { search: query.get("search") ?? "", cursor: query.get("cursor") ?? "" });
  const sheet = useResource<Sheet>(path);
  return (
    <>
      <div className="tool-bar">
        <NativeSelect
          aria-label="Class"
          flex="0 1 220px"
          data={classes.map(({ name, label }) => ({ value: name, label }))}
          value={chosen.name}
          onChange={({ target }) => change({ class: target.value, search: null })}
        />
        <QueryInput
          parameter="search"
          aria-label="Search"
          placeholder="Search"
          flex="1 1 100px"
          maw={320}
          leftSection={<IconSearch size={16} />}
        />
        <Text size="sm" c="dimmed" visibleFrom="sm">
          {sheet.data && count(sheet.data.total, "object")}
        </Text>
      </div>
      <Loaded resource={sheet}>
        {(data) => (
          <>
            <SheetEditor key={path} user={user} kind={chosen} sheet={data} onChange={sheet.reload} />
            <Pager next={data.next} />
          </>
        )}
      </Loaded>
    </>
  );
}
