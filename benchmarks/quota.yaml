# 20 ages × 30 years × 100,000 replicates. against_agepro.py gives AGEPRO the same problem.
fishdsl: 1
extends: stock.yaml
policies:
  quota: {catch: 9000}
