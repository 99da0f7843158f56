"""Heat maps of where two images differ: a scene is measured into levels, which are painted and saved."""
