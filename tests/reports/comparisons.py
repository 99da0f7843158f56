from iqa_cli.checks.thresholds import Thresholds
from iqa_cli.checks.verdicts import Checks
from iqa_cli.runs.comparison import Comparison
from iqa_cli.runs.workers import open_workers
from iqa_cli.settings.layers import Layer
from iqa_cli.settings.overrides import LayeredSettings


def finished_comparison(pairs, options):
    """A run of some pairs in this process, given parsed options."""
    settings = LayeredSettings([Layer(options)])
    comparison = Comparison(pairs, settings, Checks(Thresholds(settings)))
    with open_workers(1) as workers:
        list(comparison.run(workers))
    return comparison
