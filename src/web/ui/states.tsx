import { Alert, Button, Center, Loader, Stack, Text, ThemeIcon } from "@mantine/core";
import { IconAlertTriangle, type TablerIcon } from "@tabler/icons-react";
import type { ReactNode } from "react";
import { problemText, t } from "./language.ts";
import type { Resource } from "./use-resource.ts";

export function Loading(): ReactNode {
  return (
    <Center flex={1} p="xl">
      <Loader role="status" aria-label={t("Loading")} />
    </Center>
  );
}

interface NoticeProps {
  icon: TablerIcon;
  title: string;
  color?: string;
  children?: ReactNode;
  action?: ReactNode;
}

/** Fills a pane that has nothing else to show, and says why. */
export function Notice({ icon: Icon, title, color = "gray", children, action }: NoticeProps): ReactNode {
  return (
    <Center flex={1} p="xl">
      <Stack align="center" gap="xs" maw={420} w="100%" ta="center">
        <ThemeIcon variant="light" color={color} size={56} radius="xl">
          <Icon size={30} />
        </ThemeIcon>
        <Text fw={600} size="lg">
          {title}
        </Text>
        {children && (
          <Text c="dimmed" component="div" w="100%">
            {children}
          </Text>
        )}
        {action}
      </Stack>
    </Center>
  );
}

export function Failure({ title, error, onRetry }: { title: string; error: string; onRetry(): void }): ReactNode {
  const retry = (
    <Button size="lg" variant="default" mt="sm" onClick={onRetry}>
      {t("Try again")}
    </Button>
  );
  return (
    <Notice icon={IconAlertTriangle} color="red" title={title} action={retry}>
      {problemText(error)}
    </Notice>
  );
}

export function ErrorText({ error }: { error: string | undefined }): ReactNode {
  return (
    error && (
      <Alert color="red" className="fixed" icon={<IconAlertTriangle />}>
        {problemText(error)}
      </Alert>
    )
  );
}

/** Draws a resource once it is there. What was loaded stays on screen, marked, when a refresh fails. */
export function Loaded<T>({ resource, children }: { resource: Resource<T>; children(data: T): ReactNode }): ReactNode {
  const { data, error, reload } = resource;
  if (data === undefined)
    return error ? <Failure title={t("This could not be loaded")} error={error} onRetry={reload} /> : <Loading />;
  return (
    <>
      <ErrorText error={error && `${t("Not up to date.")} ${problemText(error)}`} />
      {children(data)}
    </>
  );
}
