import { Button, Group, Text } from "@mantine/core";
import type { ReactNode } from "react";

interface BannerProps {
  color: string;
  action: string;
  onAction(): void;
  children: ReactNode;
}

export function Banner({ color, action, onAction, children }: BannerProps): ReactNode {
  return (
    <Group role="status" wrap="nowrap" px="md" py={6} bg={`var(--mantine-color-${color}-light)`} className="fixed">
      <Text size="sm" className="grow">
        {children}
      </Text>
      <Button size="lg" px="md" variant="default" className="fixed" onClick={onAction}>
        {action}
      </Button>
    </Group>
  );
}
