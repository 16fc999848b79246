import { NativeSelect } from "@mantine/core";
import type { ReactNode } from "react";

export function Select<Key extends string>({
  options,
  value,
  onPick,
  ...rest
}: {
  options: Record<Key, string>;
  value: Key;
  onPick(key: Key): void;
  label?: string;
  "aria-label"?: string;
}): ReactNode {
  const data = Object.entries<string>(options).map(([key, label]) => ({ value: key, label }));
  return (
    <NativeSelect
      {...rest}
      size="md"
      data={data}
      value={value}
      onChange={({ target }) => onPick(target.value as Key)}
    />
  );
}
