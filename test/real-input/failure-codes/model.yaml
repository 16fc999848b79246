classes:
  Category:
    properties:
      NAME: { type: string }
  Code:
    title: "{KEY} {NAME}"
    properties:
      KEY: { type: string }
      NAME: { type: string }
      CATEGORY: { type: link, target: Category }
  Detail:
    title: "{KEY} {NAME}"
    properties:
      KEY: { type: string }
      NAME: { type: string }
      CODE: { type: link, target: Code }
  Failure:
    properties:
      CATEGORY: { type: link, target: Category }
      CODE: { type: link, target: Code, dependsOn: [{ property: CATEGORY }] }
      DETAIL: { type: link, target: Detail, dependsOn: [{ property: CODE }] }
