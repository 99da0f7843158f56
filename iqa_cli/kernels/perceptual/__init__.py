"""The kernels of SSIMULACRA 2, FLIP and Butteraugli. They take and give float32 planes, or stacks of them."""

from iqa_cli.kernels.choice import compiled
from iqa_cli.kernels.perceptual import butteraugli_twins, filter_twins, flip_twins, ssimulacra2_twins
from iqa_cli.kernels.perceptual.native import Native

_native = compiled(Native)

_filters = _native or filter_twins
blur = _filters.blur
halve_with_edge = _filters.halve_with_edge
linear_planes = _filters.linear_planes
mix = _filters.mix

_ssimulacra2 = _native or ssimulacra2_twins
detail_maps = _ssimulacra2.detail_maps
power_sums = _ssimulacra2.power_sums
sum_and_difference = _ssimulacra2.sum_and_difference
xyb_planes = _ssimulacra2.xyb_planes

_flip = _native or flip_twins
amplified_error = _flip.amplified_error
colour_error = _flip.colour_error
hunt_lab = _flip.hunt_lab
magnitude = _flip.magnitude

_butteraugli = _native or butteraugli_twins
adapted_planes = _butteraugli.adapted_planes
band_differences = _butteraugli.band_differences
fine_bands = _butteraugli.fine_bands
least_activity = _butteraugli.least_activity
line_energy = _butteraugli.line_energy
rest_planes = _butteraugli.rest_planes
