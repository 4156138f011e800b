# Paths are relative to this file.
inputs: inputs
outputs: outputs

# Studies to run at once; 0 is one for each processor.
jobs: 0

# Any key of study.yaml, for the studies that do not set it. For example:
# defaults:
#   language: es
#   analyst: Your firm
