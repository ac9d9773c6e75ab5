"""``ionopredict read``."""

from typing import Annotated

from ionopredict.cli.messages import say, text_output
from ionopredict.cli.options import (
    Files,
    Output,
    Quantities,
    ReadingOptions,
    listed,
    option,
    with_groups,
)


@with_groups
def command(
    files: Files,
    reading: ReadingOptions,
    output: Output = None,
    medians: Annotated[bool, option("Print monthly medians by hour.", None, "--medians")] = False,
    quantities: Quantities = None,
    min_confidence: Annotated[
        float | None,
        option("Screen, keeping this confidence or more. Medians are screened at 50.", "0-100"),
    ] = None,
    min_count: Annotated[int, option("Fewest days that make a median.", "DAYS", min=1)] = 1,
) -> None:
    """Print station files as CSV, one value a row."""
    from ionopredict.stations import listing
    from ionopredict.stations.selection import Selection, choose

    observations = choose(reading.read(files), Selection(quantities=listed(quantities)))
    observations = listing.reduced(observations, medians, min_confidence, min_count)
    with text_output(output) as stream:
        listing.write_observations(observations, stream, medians)
    for line in listing.summary(observations):
        say(line)
