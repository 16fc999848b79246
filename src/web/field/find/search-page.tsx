import { Button, CloseButton, Loader, Text, TextInput } from "@mantine/core";
import { IconFilter, IconSearch, IconZoomQuestion } from "@tabler/icons-react";
import { type ReactNode, useEffect, useState } from "react";
import { useSearchParams } from "wouter";
import { queriesOf } from "../../../content/find/query.ts";
import { searchCriteria } from "../../../content/find/search.ts";
import type { SearchState } from "../../../device/search-session.ts";
import { formatCount } from "../../ui/format.ts";
import { plural, t } from "../../ui/language.ts";
import { useObservable } from "../../ui/observable.ts";
import { Notice } from "../../ui/states.tsx";
import { VirtualList } from "../../ui/virtual-list.tsx";
import { useGoBack } from "../browse/place.ts";
import { usePlant } from "../field-context.ts";
import { Frame } from "../frame.tsx";
import { queryAddress } from "../home/home.tsx";
import { BUTTON, LinkRow, Narrow, RowIcon } from "../parts.tsx";
import { FoundRow } from "./found-row.tsx";
import { searchingOn } from "./searching.ts";

export function SearchPage(): ReactNode {
  const { device } = usePlant();
  const { session, state: observable } = searchingOn(device);
  const state = useObservable(observable);
  const [address] = useSearchParams();
  const [first] = useState(address.get("text") ?? "");
  const [text, setText] = useState(first);
  useEffect(() => session.immediate(first), [session, first]);

  function type(typed: string): void {
    setText(typed);
    session.delayed(typed);
  }

  // Written only on leaving the field, since Safari limits how often a page may change its address.
  function keepForBack(): void {
    if (location.pathname === "/search")
      history.replaceState(history.state, "", `/search?${new URLSearchParams({ text })}`);
  }

  return (
    <Frame title={t("Search")} onBack={useGoBack()}>
      <Narrow>
        <search className="row fixed">
          <form
            className="grow"
            onSubmit={(event) => {
              event.preventDefault();
              keepForBack();
              session.immediate(text, { navigateOnSingleResult: true });
            }}
          >
            <TextInput
              size="xl"
              role="searchbox"
              enterKeyHint="search"
              autoFocus={first === ""}
              autoComplete="off"
              autoCapitalize="off"
              spellCheck={false}
              maxLength={1000}
              aria-label={t("Search")}
              placeholder={t("Name, number or value")}
              leftSection={state?.isAsking ? <Loader size="sm" /> : <IconSearch />}
              rightSection={text && <CloseButton size="xl" aria-label={t("Clear")} onClick={() => type("")} />}
              value={text}
              onChange={(event) => type(event.target.value)}
              onBlur={keepForBack}
            />
          </form>
        </search>
        <div className="column" onClickCapture={keepForBack}>
          {state && searchCriteria(text).length > 0 ? <Results state={state} onSearch={type} /> : <Queries />}
        </div>
      </Narrow>
    </Frame>
  );
}

function Results({
  state: { text, items, total, perfect, isAsking, error },
  onSearch,
}: {
  state: SearchState;
  onSearch(text: string): void;
}): ReactNode {
  const criteria = searchCriteria(text);
  // On a phone, a tag such as 50-P-502 is often typed without its hyphens.
  const apart = text.replace(/(\p{L})(?=\d)|(\d)(?=\p{L})/gu, "$& ");
  const offer = apart !== text && (
    <Button {...BUTTON} variant="default" onClick={() => onSearch(apart)}>
      {t("Search for {0}", apart)}
    </Button>
  );
  const summary = [
    plural(total, "{0} match", "{0} matches"),
    perfect < total && t("{0} perfect", formatCount(perfect)),
    total > items.length && t("the first {0} are shown", items.length),
    isAsking && t("asking the server …"),
    error && t("only on this device: the server did not answer"),
  ];
  return (
    <>
      <Text role="status" size="sm" c="dimmed" px="md" py={10} className="strip fixed">
        {summary.filter(Boolean).join(" · ")}
      </Text>
      {items.length > 0 ? (
        <VirtualList key={text} label={t("Results")} items={items}>
          {(found) => <FoundRow found={found} quality={found.quality} criteria={criteria} />}
        </VirtualList>
      ) : (
        !isAsking && <Notice icon={IconZoomQuestion} title={t("Nothing matches.")} action={offer} />
      )}
    </>
  );
}

function Queries(): ReactNode {
  const queries = queriesOf(usePlant().model);
  return (
    <div className="scroll">
      <Text size="sm" c="dimmed" p="md">
        {t('Quotes keep words together. A property’s name narrows a value: "Rated flow" 720.')}
      </Text>
      {queries.map(({ name, label }) => (
        <LinkRow key={name} href={queryAddress(name)}>
          <RowIcon icon={IconFilter} />
          <span className="grow">{label}</span>
        </LinkRow>
      ))}
    </div>
  );
}
