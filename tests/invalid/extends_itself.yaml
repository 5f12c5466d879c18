extends: extends_itself.yaml  # !! in a cycle
