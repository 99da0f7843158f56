"""Pairs from paths with fields, such as out/{name}_{tool}_{k}.png."""
