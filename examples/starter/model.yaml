# yaml-language-server: $schema=schemas/model.json
# After a change, run "walkdown model release".
name: My plant

classes:
  Tag:
    title: "{CODE} {NAME}"
    properties:
      # Imports find a tag by this, so the field must not change it.
      CODE: { type: string, label: Tag number, required: true, readOnly: true }
      NAME: { type: string }
      PARENT: { type: link, target: Tag }

# Administrators always get the plant. So do members of these groups.
contexts:
  Field: { groups: [technicians] }
