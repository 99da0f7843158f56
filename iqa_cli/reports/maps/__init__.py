"""Heat maps of where two images differ: an aligned pair is measured into levels, which are painted and saved."""
