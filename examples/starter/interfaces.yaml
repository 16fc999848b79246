# yaml-language-server: $schema=schemas/interfaces.json
# The server reads this file when it starts.
interfaces: {}
