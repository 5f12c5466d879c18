extends: ../valid/base.yaml
stock:
	current_f: 0.4  # !! indented with a tab
