import { Problem } from "../../base/problem.ts";
import { unknownName } from "../../base/suggest.ts";
import { queriesOf } from "../../content/find/query.ts";
import { existingObject } from "../../content/objects.ts";
import { canPaste, contextCriteria, mayMakeTemplate, templateQueries } from "../../content/reuse/templates.ts";
import type { Datum } from "../../expression/datum.ts";
import { textOf, truthOf } from "../run/format.ts";
import type { OfObject } from "./property.ts";
import { argument, command } from "./view-model.ts";

/** Offers the data templates of one query, to be copied under this object. */
export function addTemplatableData({ views: { app }, object }: OfObject): Datum {
  const { graph, model, device } = app;
  return command(
    (given) => {
      const wanted = textOf(argument(given, "Uid") ?? given);
      const queries = queriesOf(model).filter(({ templates }) => templates);
      const query = queries.find(({ name, uid }) => name === wanted || uid?.toLowerCase() === wanted.toLowerCase());
      if (!query)
        throw new Problem(
          "not_found",
          unknownName(
            "query for templates",
            wanted,
            queries.map(({ name }) => name),
          ),
        );
      const other = textOf(argument(given, "FilterContext"));
      const context = other ? existingObject(graph.get, other) : object;
      const fillsOut = truthOf(argument(given, "EnableFillOutCriteria"));
      app.offerTemplates(object, query.name, fillsOut ? contextCriteria(graph, query, context) : {});
    },
    !app.needsScan(object) && templateQueries(device.actor, object).length > 0,
  );
}

/** Copies this object with its branch under the object whose page is open. */
export function replicate({ views: { app }, object }: OfObject, asTemplate: boolean): Datum {
  const { place, graph, model, device } = app;
  const fitsHere = !!place && place.id !== object.id && canPaste(device.actor, place, object.class);
  return command(
    () => {
      const under = existingObject(graph.get, place?.id ?? "");
      app.requireScan(under);
      return app.paste(object, under, asTemplate);
    },
    fitsHere && (!asTemplate || mayMakeTemplate(model, object)),
  );
}
