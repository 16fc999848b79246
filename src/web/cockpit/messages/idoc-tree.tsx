import { Button, Text, TextInput } from "@mantine/core";
import { IconSearch } from "@tabler/icons-react";
import { type ReactNode, useDeferredValue, useMemo, useState } from "react";
import type { IdocDescriptions } from "../../../api/hub.ts";
import { useResource } from "../../ui/use-resource.ts";
import { CONTROL, matching, type SegmentView, type ShownIdoc, segmentsOf } from "./idoc-segments.ts";
import "./idoc-tree.css";

const PORTION = 100;
/** More open segments than this make a page that nobody reads, and slowly. */
const MOST_OPENED = 20;

export function IdocTree({ idoc }: { idoc: ShownIdoc }): ReactNode {
  const { IDOCTYP = "", CIMTYP = "" } = idoc[CONTROL];
  const type = new URLSearchParams({ basicType: String(IDOCTYP), extension: String(CIMTYP) });
  const { data: descriptions, error } = useResource<IdocDescriptions>(`/api/hub/idoc-descriptions?${type}`);
  const [typed, setTyped] = useState("");
  const wanted = useDeferredValue(typed.trim());
  const all = useMemo(() => segmentsOf(idoc, descriptions), [idoc, descriptions]);
  const shown = useMemo(() => (wanted ? matching(all, wanted) : all), [all, wanted]);

  return (
    <div className="idoc">
      <TextInput
        size="xs"
        mb={6}
        type="search"
        aria-label="Find in the IDoc"
        placeholder="Find a field, value or description"
        leftSection={<IconSearch size={14} />}
        value={typed}
        onChange={({ target }) => setTyped(target.value)}
      />
      <Segments key={wanted} segments={shown} depth={0} opensAll={wanted !== ""} />
      {shown.length === 0 && <Text size="sm" c="dimmed">{`Nothing here has “${wanted}”.`}</Text>}
      {(error || descriptions?.schema === null) && (
        <Text size="xs" c="dimmed" mt={6}>
          {error
            ? `The descriptions could not be loaded. ${error}`
            : `For descriptions, list the XSD of ${CIMTYP || IDOCTYP || "this type"} from WE60 under “idocs: schemas” in interfaces.yaml.`}
        </Text>
      )}
    </div>
  );
}

interface Level {
  depth: number;
  opensAll: boolean;
}

function Segments({ segments, depth, opensAll }: Level & { segments: SegmentView[] }): ReactNode {
  const [limit, setLimit] = useState(PORTION);
  const header = segments.find(({ type }) => type !== CONTROL);
  return (
    <>
      {segments.slice(0, limit).map((segment, index) => (
        <Segment
          key={`${segment.type} ${segment.number}`}
          {...{ segment, depth, opensAll }}
          startsOpen={opensAll ? index < MOST_OPENED : depth === 0 && segment === header}
        />
      ))}
      {segments.length > limit && (
        <Button size="compact-sm" variant="subtle" onClick={() => setLimit(limit * 4)}>
          {`Show more of ${segments.length}`}
        </Button>
      )}
    </>
  );
}

function Segment({
  segment,
  depth,
  opensAll,
  startsOpen,
}: Level & { segment: SegmentView; startsOpen: boolean }): ReactNode {
  const [isOpen, setOpen] = useState(startsOpen);
  const { type, number, description, glimpse, fields, segments } = segment;
  return (
    <details open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        <code>{number === undefined ? type : `${type}[${number}]`}</code> {description}{" "}
        {!isOpen && <span className="faint">{glimpse}</span>}
      </summary>
      {isOpen && (
        <div className="idoc-branch">
          {fields.length > 0 && (
            <dl>
              {fields.map(({ name, value, description }) => (
                <div key={name}>
                  <dt>
                    <code>{name}</code> <span className="faint">{description}</span>
                  </dt>
                  <dd>{value}</dd>
                </div>
              ))}
            </dl>
          )}
          {fields.length + segments.length === 0 && <span className="faint">empty</span>}
          <Segments segments={segments} depth={depth + 1} opensAll={opensAll} />
        </div>
      )}
    </details>
  );
}
