# yaml-language-server: $schema=../schemas/mapping.json
class: Feeds
key:
  FROM: { key: { CODE: Panel } }
  TO: { key: { CODE: Consumer } }
properties: { FEEDER: Feeder }
