import { Box, Button, Group, Stack, Text, TextInput } from "@mantine/core";
import { IconScan, IconZoomQuestion } from "@tabler/icons-react";
import { type ReactNode, useEffect, useMemo, useState } from "react";
import { Redirect, useLocation, useSearchParams } from "wouter";
import type { Page } from "../../../base/collections.ts";
import { findByCode } from "../../../content/codes.ts";
import type { PlantObject } from "../../../content/objects.ts";
import { api } from "../../ui/api.ts";
import { t } from "../../ui/language.ts";
import { Loading, Notice } from "../../ui/states.tsx";
import { VirtualList } from "../../ui/virtual-list.tsx";
import { FlatRow } from "../browse/object-row.tsx";
import { useGoBack } from "../browse/place.ts";
import { inContext, usePlant } from "../field-context.ts";
import { Frame } from "../frame.tsx";
import { CodeReader } from "./code-reader.tsx";
import { useFollowCode } from "./use-scanning.ts";

const SERVER_PATIENCE_MS = 2000;

export function ScanPage(): ReactNode {
  const code = useSearchParams()[0].get("code");
  return (
    <Frame title={t("Scan")} onBack={useGoBack()}>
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
          if (typed.trim()) follow(typed.trim(), true);
        }}
      >
        <Group gap="xs" wrap="nowrap">
          <TextInput
            flex={1}
            size="xl"
            aria-label={t("Code")}
            placeholder={t("Or type the code")}
            autoComplete="off"
            autoCapitalize="characters"
            spellCheck={false}
            value={typed}
            onChange={(event) => setTyped(event.target.value)}
          />
          <Button type="submit" size="xl" px="md">
            {t("Find")}
          </Button>
        </Group>
      </form>
    </Stack>
  );
}

/** What the server finds of a code, where the device holds only part of the plant. Undefined while it is asked. */
function useServerMatches(code: string): PlantObject[] | undefined {
  const { device } = usePlant();
  const isAsked = device.isPartial && device.mode !== "offline";
  const [answer, setAnswer] = useState<{ code: string; items: PlantObject[] }>();
  useEffect(() => {
    if (!isAsked) return;
    const settle = (items: PlantObject[]): void => setAnswer((last) => (last?.code === code ? last : { code, items }));
    // A weak signal must not keep the user from what the device has.
    const timer = setTimeout(() => settle([]), SERVER_PATIENCE_MS);
    api<Page<PlantObject>>("GET", inContext(device, "/api/scan", { code })).then(
      ({ items }) => setAnswer({ code, items }),
      () => settle([]),
    );
    return () => clearTimeout(timer);
  }, [device, code, isAsked]);
  return isAsked ? (answer?.code === code ? answer.items : undefined) : [];
}

function Matches({ code }: { code: string }): ReactNode {
  const plant = usePlant();
  const { device, graph, model } = plant;
  const [, navigate] = useLocation();
  const local = useMemo(() => findByCode(plant.graph, code), [plant, code]);
  const remote = useServerMatches(code);
  if (!remote) return <Loading />;
  const elsewhere = remote
    .filter((each) => !graph.get(each.id) && model.findClass(each.class))
    .map(({ id, class: className, values }) => ({ id, class: className, values, change: 0 }));
  const objects = [...local, ...elsewhere];
  if (device.isPartial && objects[0] && objects.length === 1)
    return <Redirect to={`/objects/${objects[0].id}`} replace />;
  return (
    <>
      {objects.length === 0 ? (
        <Notice icon={IconZoomQuestion} title={t("Nothing on this device has this code")}>
          <span className="grow">{code}</span>
        </Notice>
      ) : (
        <>
          <Text p="md" c="dimmed" truncate className="fixed">
            {t("These have the code {0}", code)}
          </Text>
          <VirtualList label={t("Matches")} items={objects}>
            {(object) => <FlatRow object={object} />}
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
        {t("Scan again")}
      </Button>
    </>
  );
}
