extends: ../valid/base.yaml
name: !!python/object/apply:os.getcwd x  # !! Tags such as
