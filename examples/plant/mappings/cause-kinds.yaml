# yaml-language-server: $schema=../schemas/mapping.json
class: CauseKind
key: { NAME: Kind }
# The list names a kind once for each of its causes.
repeats: true
