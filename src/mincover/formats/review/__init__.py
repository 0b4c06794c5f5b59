"""Stage 5: say how the tables were read, and warn of what was not read and could change the answer."""

from mincover.formats.review import columns, ends, sheets
from mincover.formats.review.idle import idle_options
from mincover.formats.review.reading import Reading

__all__ = ["Reading", "review"]

NOTES = (columns.other_words, columns.dashes, columns.ignored_in_pairs, sheets.merged_text)
WARNINGS = (
    sheets.no_rows,
    sheets.uncalculated_formulas,
    sheets.merged_numbers,
    sheets.hidden_rows,
    columns.unread_numbers,
    columns.unread_rules,
    columns.unread_breaks,
    columns.cost_for_a_time,
    columns.demand_in_percent,
    columns.unread_in_pairs,
    columns.days_in_needs_alone,
    columns.days_in_options_alone,
    columns.lists_of_days,
    columns.unmatched_groups,
    ends.end_is_start,
    ends.ends_look_inclusive,
    ends.ends_inside_a_step,
    idle_options,
)


def review(reading: Reading) -> None:
    settings = reading.needs.settings
    for found, checks in ((settings.notes, NOTES), (settings.warnings, WARNINGS)):
        found.extend(message for check in checks for message in check(reading))
