extends: ../valid/base.yaml
adopted: {Blim: 3}
policies:
  a: {f: Blim}  # !! needs an F, but "Blim" is a biomass
