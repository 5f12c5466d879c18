# yaml-language-server: $schema=../schemas/fishdsl.schema.json
# A variant holds only what it changes. To see what that does to the advice:
#   fishdsl diff scenarios/white_croaker.yaml scenarios/white_croaker_plus_group.yaml
fishdsl: 1
extends: white_croaker.yaml
name: White croaker, with fish that outlive age 6

stock:
  ages: {plus_group: true}

dynamics:
  density_independent: null  # null removes an entry
