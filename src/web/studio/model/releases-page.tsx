import { Badge, Button, Text, UnstyledButton } from "@mantine/core";
import { IconChevronDown, IconChevronRight } from "@tabler/icons-react";
import { type ReactNode, useState } from "react";
import type { ReleaseDetail, ReleaseInfo } from "../../../api/studio.ts";
import type { Page } from "../../../base/collections.ts";
import { Confirm } from "../../desk/confirm.tsx";
import { PageFrame } from "../../desk/parts.tsx";
import { formatMoment } from "../../ui/format.ts";
import { Loaded } from "../../ui/states.tsx";
import { useResource } from "../../ui/use-resource.ts";
import { useEditor } from "./draft.ts";
import { withStepsBack } from "./migrations.ts";
import { Differences } from "./release-dialog.tsx";

export function ReleasesPage(): ReactNode {
  const { file } = useEditor();
  return (
    <PageFrame title="Releases">
      <Releases key={file.release} current={file.release} />
    </PageFrame>
  );
}

function Releases({ current }: { current: number }): ReactNode {
  const releases = useResource<Page<ReleaseInfo>>("/api/studio/releases");
  const [open, setOpen] = useState(current);
  if (current === 0) return <Text c="dimmed">There is none yet.</Text>;
  return (
    <Loaded resource={releases}>
      {({ items }) =>
        items.map(({ release, at, by }) => (
          <section key={release} className="card" aria-label={`Release ${release}`}>
            <UnstyledButton
              className="entry-head"
              aria-expanded={open === release}
              onClick={() => setOpen(open === release ? 0 : release)}
            >
              {open === release ? <IconChevronDown size={16} /> : <IconChevronRight size={16} />}
              <b>Release {release}</b>
              <span className="faint">{`${formatMoment(at)} · ${by}`}</span>
              {release === current && (
                <Badge color="green" className="fixed">
                  In force
                </Badge>
              )}
            </UnstyledButton>
            {open === release && <Release release={release} />}
          </section>
        ))
      }
    </Loaded>
  );
}

function Release({ release }: { release: number }): ReactNode {
  const { file, isEdited, replace } = useEditor();
  const detail = useResource<ReleaseDetail>(`/api/studio/releases/${release}`);
  const [isAsking, setAsking] = useState(false);
  const base = { text: file.text, release: file.release };
  return (
    <Loaded resource={detail}>
      {({ text, differences }) => (
        <>
          {release === 1 && <div className="line faint">The first release.</div>}
          <Differences lines={differences} />
          {(release !== file.release || !file.isReleased) && (
            <div className="line">
              <Button variant="default" onClick={() => setAsking(true)}>
                Go back to release {release}
              </Button>
            </div>
          )}
          {isAsking && (
            <Confirm
              title={`Go back to release ${release}?`}
              label="Make it the draft"
              onConfirm={async () => replace({ text: withStepsBack(text, file), base, templatesOf: release })}
              onClose={() => setAsking(false)}
            >
              <Text size="sm">
                Its model and templates become your draft, which you then release. Objects keep their values.
                {isEdited && <b> It replaces the draft that you have now.</b>}
              </Text>
            </Confirm>
          )}
        </>
      )}
    </Loaded>
  );
}
