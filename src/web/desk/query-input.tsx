import { TextInput, type TextInputProps } from "@mantine/core";
import { useDebouncedCallback } from "@mantine/hooks";
import { type ReactNode, useEffect, useState } from "react";
import { useQuery } from "./use-query.ts";

const TYPING_PAUSE_MS = 300;

/** A text box for one parameter of the address. */
export function QueryInput({ parameter, ...props }: TextInputProps & { parameter: string }): ReactNode {
  const [query, change] = useQuery();
  const current = query.get(parameter) ?? "";
  const [text, setText] = useState(current);
  const publish = useDebouncedCallback((value: string) => change({ [parameter]: value }), TYPING_PAUSE_MS);
  useEffect(() => setText(current), [current]);
  return (
    <TextInput
      {...props}
      value={text}
      onChange={({ target }) => {
        setText(target.value);
        publish(target.value);
      }}
    />
  );
}
