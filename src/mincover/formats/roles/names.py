"""The roles that a column can play, and the other words that people use for them."""

import re
from functools import lru_cache

from mincover.formats.table.table import bare_words, words

# The columns that each shape must have in each table.
SHAPES: dict[str, dict[str, tuple[str, ...]]] = {
    "line": {"needs": ("at",), "options": ("start", "end")},
    "tree": {"needs": ("node", "parent"), "options": ("from", "to")},
    "sets": {"needs": ("name",), "options": ("covers",)},
    "boxes": {"needs": ("x", "y"), "options": ("x_min", "x_max", "y_min", "y_max")},
}
DEPTH = {"needs": ("z",), "options": ("z_min", "z_max")}
NUMBERS = {
    "needs": ("demand", "priority", "shortfall_cost"),
    "options": ("cost", "supply", "limit", "priority", "at_least"),
}
FIXED_BREAK = ("break_start", "break_end")
BREAKS = (*(f"break{number}" for number in range(1, 10)), "break", "lunch")
RULES = (
    *("length", "earliest", "latest", "every", "days", "days_off", "weekend_cost"),
    *(name + part for name in BREAKS for part in ("", "_earliest", "_latest")),
)
COORDINATES = ("lat", "lon", "x", "y", "z")
_FURTHER = {
    "needs": ("start", "end", "day", *COORDINATES),
    "options": ("period", "day", "end_day", "rate", *FIXED_BREAK, *RULES, *COORDINATES, "radius"),
}
ROLES = {
    side: tuple(
        dict.fromkeys(sum((shape[side] for shape in (*SHAPES.values(), DEPTH, NUMBERS, _FURTHER)), ("name",)))
    )
    for side in ("needs", "options")
} | {"pairs": ("option", "need", "distance", "amount")}

_PEOPLE = (
    "staff|staffing|agents|people|persons|workers|employees|nurses|guards|drivers|officers"
    "|ftes?|head ?count|heads"
)
_SITES = "site|depot|facility|store|station|warehouse|candidate|hub|tower|clinic|sensor|location"
_OFFERS = f"shift|option|rule|tour|duty|contract|product|offer|{_SITES}"
_POINTS = "need|customer|client|demand point|point|zone|area|town|village|tract|species|feature|requirement"
_NAMED = "(?: (?:name|id|code|no|number))?"
_MONEY = "(?:costs?|prices?|fees?|rent|pay)"
_CURRENCY = "(?: (?:in )?(?:usd|eur|gbp|chf|cad|aud|inr|jpy|dollars|euros?))?"
_OF = "(?:(?:shift|interval|period|slot|contract|valid|available) )?"
_START, _END = "(?:starts?|starting|begins?|from)", "(?:ends?|ending|finish|finishes|stop|to|until|till)"
_STEP = "(?:day|week|month|period)"
_OWN = r"(?!break|lunch|meal|earliest|latest|first|last)\w+"
_PAUSE = "(?:break|lunch|meal)(?: break)?"
HOURLY = r"\b(?:hourly|per (?:h|hrs?|hour|stunde)|an hour|hour rate)\b"

# For each role, patterns for the whole header without its unit, the surest first.
SYNONYMS: dict[str, tuple[str, ...]] = {
    "at": (
        "(?:local )?time(?: of day| slot| interval| period)?|date ?time|time ?stamp",
        "hours?(?: of day)?",
    ),
    "period": ("(?:time ?)?(?:interval|period|slot)|half hour|quarter hour",),
    "day": (
        "(?:start |shift |work )?date",
        "(?:start |shift )?days?|week ?days?|day of (?:the )?week|dow|day name",
    ),
    "end_day": ("end (?:date|day)",),
    "start": (
        f"{_OF}(?:{_START}(?: (?:time|at|hour))?|time (?:from|in)|clock in)",
        f"{_OF}{_START} \\w+|first {_STEP}",
        f"{_OWN} start(?: date| time)?",
    ),
    "end": (
        f"{_OF}(?:{_END}(?: (?:time|at|hour))?|time (?:to|out)|clock out)",
        f"{_OF}{_END} \\w+|last {_STEP}",
        f"{_OWN} end(?: date| time)?",
    ),
    "break_start": (f"{_PAUSE}(?: ?1)? {_START}(?: time)?",),
    "break_end": (f"{_PAUSE}(?: ?1)? {_END}(?: time)?",),
    "length": (
        "(?:shift )?(?:length|duration)(?: (?:in )?(?:h|hours|min|minutes))?",
        "(?:shift )?(?:hours|hrs)",
    ),
    "earliest": ("(?:earliest|first) start(?: time)?|start earliest",),
    "latest": ("(?:latest|last) start(?: time)?|start latest",),
    "every": ("starts? every|(?:start )?step|start interval",),
    "days": ("days (?:per week|a week|worked|on)|work(?:ing)? days",),
    "break": ("break (?:length|duration|min|minutes)",),
    "lunch": ("(?:lunch|meal)(?: break)?(?: (?:length|duration|min|minutes))?",),
    "node": ("child|child node|node (?:id|name)",),
    "parent": ("parent (?:node|id|name)|upstream",),
    "from": ("(?:from|start) node|start|source|origin",),
    "to": ("(?:to|end) node|end|target|destination",),
    "covers": ("cover|covered|coverage|serves|reaches|(?:covers|serves) \\w+|\\w+ (?:covered|served)",),
    "lat": ("latitude|\\w+ lat(?:itude)?",),
    "lon": ("longitude|lng|long|\\w+ (?:lon|lng|longitude)",),
    "x": ("x (?:coord|coordinate|km|m)|easting",),
    "y": ("y (?:coord|coordinate|km|m)|northing",),
    "radius": ("(?:\\w+ )?radius(?: \\w+)?|(?:reach|range)(?: (?:km|m|mi|miles))?",),
    "needs.name": (f"(?:{_POINTS}|{_SITES}|place|city){_NAMED}|\\w+ name", "id|code|label"),
    "options.name": (f"(?:{_OFFERS}){_NAMED}|\\w+ name", "shift type|label"),
    "option": (f"(?:{_OFFERS}){_NAMED}",),
    "need": (f"(?:{_POINTS}){_NAMED}",),
    "distance": (
        "dist|km|miles|metres|meters|minutes|(?:\\w+ )?(?:distance|dist)(?: \\w+)?|(?:travel|drive) time",
    ),
    "demand": (
        "(?:\\w+ ){0,3}(?:demands?|required|requirements?|needed|req|reqd)(?: \\w+)?",
        f"(?:(?:min|minimum|target|(?:no|number|num) of) )?(?:{_PEOPLE})(?: count| level)?"
        "|needs?|load|quantity|qty",
    ),
    "cost": (
        f"(?:(?:total|unit|fixed|opening|build|{_OFFERS}) )?{_MONEY}"
        f"(?: each| per (?:unit|copy|person|head|agent|{_OFFERS}))?{_CURRENCY}",
    ),
    "supply": ("supplies|supply (?:mw|kw|units|each)",),
    "limit": (
        f"limits|(?:max|maximum) (?:(?:no|number) of )?(?:{_PEOPLE}|count|copies|units|number|shifts)",
    ),
    "priority": ("priorities|prio",),
}
# A header with one of these words is not the demand, whatever else it says.
_NO_DEMAND = r"\b(?:id|max|maximum|not|unmet|actual|last|cost|skill|grade|priority|date|time|hours|point)\b"


def sureness(header: str, role: str) -> int | None:
    """Return 0 if the header is among the surest other words for the role, 1 if among the next, or None."""
    spelled = bare_words(header)
    if role == "rate":
        priced = re.search(r"\b(?:costs?|prices?|rates?|wages?|pay|usd|eur|gbp)\b|^hourly$", words(header))
        return 0 if is_hourly(header) and (priced or re.search("[$€£]", header)) else None
    if role == "cost" and "per" in words(header).split() and "per" not in spelled.split():
        return None  # As in "Price (EUR/MWh)".
    if role == "demand" and re.search(_NO_DEMAND, spelled):
        return None
    return next(
        (rank for rank, each in enumerate(SYNONYMS.get(role, ())) if re.fullmatch(each, spelled)), None
    )


def is_hourly(header: str) -> bool:
    return bool(re.search(HOURLY, words(header)))


@lru_cache(4096)
def is_known(header: str) -> bool:
    return any(sureness(header, role) is not None for role in ("rate", *SYNONYMS))
