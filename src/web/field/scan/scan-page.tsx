import { Box, Button, Group, Stack, Text, TextInput } from "@mantine/core";
import { IconScan, IconZoomQuestion } from "@tabler/icons-react";
import { type ReactNode, useMemo, useState } from "react";
import { Link, useLocation, useSearchParams } from "wouter";
import { findByCode } from "../../../content/codes.ts";
import { Notice } from "../../ui/states.tsx";
import { VirtualList } from "../../ui/virtual-list.tsx";
import { ClassIcon } from "../browse/class-icon.tsx";
import { useGoBack } from "../browse/place.ts";
import { usePlant } from "../field-context.ts";
import { Frame } from "../frame.tsx";
import { CodeReader } from "./code-reader.tsx";
import { useFollowCode } from "./use-scanning.ts";

export function ScanPage(): ReactNode {
  const code = useSearchParams()[0].get("code");
  return (
    <Frame title="Scan" onBack={useGoBack()}>
      <Box className="column" w="100%" maw={560} mx="auto">
        {code === null ? <Readers /> : <Matches code={code} />}
      </Box>
    </Frame>
  );
}

function Readers(): ReactNode {
  const follow = useFollowCode();
  const [typed, setTyped] = useState("");
  return (
    <Stack p="md" className="scroll">
      <CodeReader onCode={follow} />
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (typed.trim()) follow(typed.trim());
        }}
      >
        <Group gap="xs" wrap="nowrap">
          <TextInput
            flex={1}
            size="xl"
            aria-label="Code"
            placeholder="Or type the code"
            autoComplete="off"
            autoCapitalize="characters"
            spellCheck={false}
            value={typed}
            onChange={(event) => setTyped(event.target.value)}
          />
          <Button type="submit" size="xl" px="md">
            Find
          </Button>
        </Group>
      </form>
    </Stack>
  );
}

function Matches({ code }: { code: string }): ReactNode {
  const plant = usePlant();
  const { model, display } = plant;
  const [, navigate] = useLocation();
  const objects = useMemo(() => findByCode(plant.graph, code), [plant, code]);
  return (
    <>
      {objects.length === 0 ? (
        <Notice icon={IconZoomQuestion} title="Nothing on this device has this code">
          <span className="grow">{code}</span>
        </Notice>
      ) : (
        <>
          <Text p="md" c="dimmed" truncate className="fixed">{`These have the code ${code}`}</Text>
          <VirtualList label="Matches" items={objects}>
            {(object) => (
              <Link className="row" href={`/objects/${object.id}`}>
                <ClassIcon icon={model.class(object.class).icon} />
                <div className="grow">
                  <Text fw={500}>{display.title(object)}</Text>
                  <Text size="sm" c="dimmed">
                    {display.subtitle(object) || model.class(object.class).label}
                  </Text>
                </div>
              </Link>
            )}
          </VirtualList>
        </>
      )}
      <Button
        onClick={() => navigate("/scan", { replace: true })}
        size="xl"
        m="md"
        className="fixed"
        leftSection={<IconScan />}
      >
        Scan again
      </Button>
    </>
  );
}
