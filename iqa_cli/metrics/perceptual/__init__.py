"""The workings of SSIMULACRA 2, FLIP and Butteraugli, which load only when one of them is scored."""
